using System.Runtime.Versioning;

namespace FactorCov.Cli.Tests;

/// <summary>What a save does to the file that was there, on a real file system.</summary>
[SupportedOSPlatform("linux")]
public sealed class SavingTests : ModelTest
{
    private const string Strace = "/usr/bin/strace";

    [LinuxFact(Strace)]
    public void A_flush_that_fails_is_an_error_and_the_old_model_stays()
    {
        byte[] old = File.ReadAllBytes("model.fcov");

        (int code, string text) = FitWithFailingFlush(number: 1);

        Assert.Equal(1, code);
        Assert.Contains("the disk did not take it. Input/output error", text);
        Assert.Equal(old, File.ReadAllBytes("model.fcov"));
        Assert.Empty(Directory.GetFiles(".", "*.tmp"));
    }

    [LinuxFact(Strace)]
    public void The_folder_is_flushed_after_the_rename()
    {
        (int code, string text) = FitWithFailingFlush(number: 2);

        Assert.Equal(1, code);
        Assert.Contains("its folder's flush failed", text);
        Assert.Equal(0, FactorModel.Load("model.fcov").ObservedFactors);
    }

    [LinuxFact("/usr/bin/mkfifo")]
    public async Task A_link_to_a_pipe_is_written_through_and_both_stay()
    {
        Programs.Succeed("mkfifo", "pipe");
        File.CreateSymbolicLink("link", "pipe");
        Task<FactorModel> reader = Task.Run(() => FactorModel.Load("pipe"));

        Model.Save("link");

        Assert.Equal("fifo\nsymbolic link", Programs.Succeed("env", "LC_ALL=C", "stat", "-c", "%F", "pipe", "link"));
        Assert.Equal(Model.Assets, (await reader).Assets);
    }

    [LinuxFact("/usr/bin/stat")]
    public void The_file_behind_a_link_is_replaced_and_keeps_its_owner_and_mode()
    {
        Directory.CreateDirectory("models/today");
        File.WriteAllText("models/old.fcov", "old");
        Directory.CreateSymbolicLink("today", "models/today");
        File.CreateSymbolicLink("today/link", "../old.fcov");
        File.SetUnixFileMode(
            "models/old.fcov", UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead);
        if (Environment.IsPrivilegedProcess)
        {
            Programs.Succeed("chown", "1234:5678", "models/old.fcov");
        }

        string Status() => Programs.Succeed("stat", "-c", "%u:%g %a %F", "models/old.fcov", "today/link");
        string before = Status();

        Model.Save("today/link");

        Assert.Equal(before, Status());
        Assert.Equal(Model.Assets, FactorModel.Load("models/old.fcov").Assets);
    }

    [LinuxFact("/usr/bin/stat")]
    public void Links_in_a_circle_are_refused()
    {
        File.CreateSymbolicLink("here", "there");
        File.CreateSymbolicLink("there", "here");

        Assert.Contains("circle", Assert.Throws<IOException>(() => Model.Save("here")).Message);
    }

    [LinuxFact("/usr/bin/python3")]
    public void An_access_list_is_kept_and_none_is_gained()
    {
        // The owner may write, user 1234 may read, and the group may not.
        const string List = "0200000001000600ffffffff02000400d204000004000000ffffffff10000400ffffffff20000000ffffffff";
        static string Python(string code) => Programs.Succeed("/usr/bin/python3", "-c", $"import os; {code}");
        File.Copy("model.fcov", "plain.fcov");
        Python($"os.setxattr('model.fcov', 'system.posix_acl_access', bytes.fromhex('{List}'))");
        Python($"os.setxattr('.', 'system.posix_acl_default', bytes.fromhex('{List}'))");

        Model.Save("model.fcov");
        Model.Save("plain.fcov");

        Assert.Equal(List, Python("print(os.getxattr('model.fcov', 'system.posix_acl_access').hex())"));
        Assert.DoesNotContain("posix_acl", Python("print(os.listxattr('plain.fcov'))"));
    }

    [LinuxFact(Strace)]
    public void A_refused_chmod_fails_a_save_only_if_more_users_could_read_the_file()
    {
        Assert.Equal(0, FitWithFault("fchmod", "error=EPERM").Code);
        Assert.Equal(0, FactorModel.Load("model.fcov").ObservedFactors);

        File.WriteAllText("new", "");
        File.SetUnixFileMode("model.fcov", UnixFileMode.UserRead | UnixFileMode.UserWrite);
        bool isOpener = File.GetUnixFileMode("new") != File.GetUnixFileMode("model.fcov");
        Assert.Equal(isOpener, FitWithFault("fchmod", "error=EPERM").Text.Contains("open to more users"));
    }

    [LinuxFact(Strace)]
    public void A_file_that_is_mounted_by_itself_is_refused_with_advice()
    {
        // That is what renaming onto a mount point gives.
        (int code, string text) = FitWithFault("?rename,?renameat,renameat2", "error=EBUSY");

        Assert.Equal(1, code);
        Assert.Contains("Mount its folder instead", text);
        Assert.Empty(Directory.GetFiles(".", "*.tmp"));
    }

    [LinuxFact("/bin/sh")]
    public void Standard_output_that_is_a_log_is_added_to()
    {
        File.WriteAllText("log", "earlier\n");

        Programs.Succeed(
            "/bin/sh", "-c", "\"$0\" \"$1\" minvar model.fcov --out /dev/stdout >> log", Host, ToolPath);

        Assert.StartsWith("earlier\nasset,weight", File.ReadAllText("log"));
    }

    [LinuxFact("/bin/sh")]
    public void A_package_for_glibc_comes_with_one_for_musl()
    {
        string project = Path.Combine(TestEnvironment.Repository, "src", "FactorCov.Cli");

        string platforms = Programs.Succeed(
            Host, "msbuild", project, "-nodeReuse:false", "-p:_IsPacking=true", "-getProperty:RuntimeIdentifiers");

        Assert.Matches("linux-musl-(x64|arm64)", platforms);
    }

    private static string Host => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    private static string ToolPath => typeof(Tool).Assembly.Location;

    private static (int Code, string Text) FitWithFailingFlush(int number) =>
        FitWithFault("fsync", $"error=EIO:when={number}");

    private static (int Code, string Text) FitWithFault(string calls, string fault) => Programs.Run(
        Strace,
        [
            "-f", "--seccomp-bpf", "-o", "trace", "-e", $"trace={calls}", "-e", $"inject={calls}:{fault}",
            Host,
            ToolPath,
            .. Split("fit --returns returns.csv --out model.fcov"),
        ]);
}
