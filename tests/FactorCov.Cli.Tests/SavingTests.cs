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

    private static (int Code, string Text) FitWithFailingFlush(int number) => Programs.Run(
        Strace,
        [
            "-f", "--seccomp-bpf", "-o", "trace", "-e", "trace=fsync", "-e", $"inject=fsync:error=EIO:when={number}",
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            typeof(Tool).Assembly.Location,
            .. Split("fit --returns returns.csv --out model.fcov"),
        ]);
}
