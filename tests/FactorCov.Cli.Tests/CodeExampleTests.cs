using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace FactorCov.Cli.Tests;

/// <summary>The C# blocks of each page, in order, make one program. It sees only the public API.</summary>
public sealed class CodeExampleTests : ToolTest
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Linq;
        global using System.Threading;
        global using FactorCov;
        global using FactorCov.Data;
        """;

    private static readonly string[] Pages =
    [
        "README.md",
        "src/PACKAGE.md",
        .. Directory.GetFiles(Path.Combine(TestEnvironment.Repository, "docs"), "*.md")
            .Select(path => $"docs/{Path.GetFileName(path)}"),
    ];

    // The guide's program needs the files that its commands make, and runs among them.
    public static TheoryData<string> PagesWithCode =>
        [.. Pages.Where(page => Code(page) != "" && page != GuideTests.Page)];

    [Theory]
    [MemberData(nameof(PagesWithCode))]
    public void The_examples_compile_and_run(string page) => CompileAndRun(page);

    internal static void CompileAndRun(string page)
    {
        string assemblies = (string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!;
        CSharpCompilation program = CSharpCompilation.Create(
            "Example",
            [CSharpSyntaxTree.ParseText(Usings), CSharpSyntaxTree.ParseText(Code(page))],
            assemblies.Split(Path.PathSeparator).Select(path => MetadataReference.CreateFromFile(path)));
        using MemoryStream image = new();

        EmitResult result = program.Emit(image);

        Assert.Empty(result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
        Assembly.Load(image.ToArray()).EntryPoint!.Invoke(null, [Array.Empty<string>()]);
    }

    [Fact]
    public void Every_link_between_pages_leads_somewhere() => Assert.All(
        from page in Pages
        from link in Regex.Matches(Text(page), @"\]\(([^)#:]+)[)#]")
        select Path.Combine(TestEnvironment.Repository, Path.GetDirectoryName(page)!, link.Groups[1].Value),
        target => Assert.True(Path.Exists(target)));

    private static string Text(string page) => File.ReadAllText(Path.Combine(TestEnvironment.Repository, page));

    private static string Code(string page) => string.Concat(
        Regex.Matches(Text(page), "```csharp\n(.*?)```", RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value));
}
