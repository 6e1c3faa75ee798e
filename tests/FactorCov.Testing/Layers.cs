using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FactorCov.Testing;

/// <summary>
/// Holds a project's folders to an order, in which each may use only itself and those before it. It reads the source,
/// because a compiled assembly knows nothing of folders, and has lost its uses of constants.
/// </summary>
public static class Layers
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>Fails with a line for each breach in a project of <c>src/</c>.</summary>
    /// <inheritdoc cref="Breaches" path="/param"/>
    public static void AssertOneWay(string project, params string[][] layers)
    {
        string[] breaches = Breaches(Path.Combine(TestEnvironment.Repository, "src", project), layers);
        Assert.True(breaches.Length == 0, string.Join('\n', breaches));
    }

    /// <summary>Every use of a higher layer, every file that is in no layer, and every part with no file.</summary>
    /// <param name="project">The project's folder, which has its assembly's name.</param>
    /// <param name="layers">
    /// From the lowest up. Each lists its parts: folders or files, with '/' between names. The longest match decides.
    /// </param>
    public static string[] Breaches(string project, params string[][] layers)
    {
        (string Path, int Layer)[] parts =
            [.. layers.SelectMany((own, layer) => own.Select(path => (path, layer))).OrderBy(p => -p.path.Length)];
        SyntaxTree[] files =
        [
            .. Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(project, path).Replace('\\', '/'))
                .Where(path => !IsIn(path, "bin") && !IsIn(path, "obj"))
                .Select(path => Parse(File.ReadAllText(Path.Combine(project, path)), path)),
        ];
        Dictionary<SyntaxTree, int> layerOf = files.ToDictionary(
            file => file,
            file => parts.Where(part => IsIn(file.FilePath, part.Path)).Select(part => part.Layer).FirstOrDefault(-1));
        CSharpCompilation compilation = Compile(Path.GetFileName(project), files);
        IEnumerable<string> upward =
            from file in files.AsParallel()
            where layerOf[file] >= 0
            from symbol in SymbolsIn(compilation.GetSemanticModel(file))
            from home in symbol.DeclaringSyntaxReferences
            where layerOf.GetValueOrDefault(home.SyntaxTree) > layerOf[file]
            select $"{file.FilePath} uses {home.SyntaxTree.FilePath}, which is above it.";
        return
        [
            .. files.Where(file => layerOf[file] < 0).Select(file => $"{file.FilePath} is in no layer."),
            .. parts.Where(part => !files.Any(file => IsIn(file.FilePath, part.Path)))
                .Select(part => $"{part.Path} has no source."),
            .. upward.Distinct().Order(StringComparer.Ordinal),
        ];
    }

    private static bool IsIn(string file, string part) =>
        file == part || file.StartsWith(part + '/', StringComparison.Ordinal);

    private static SyntaxTree Parse(string source, string path) =>
        CSharpSyntaxTree.ParseText(source, new CSharpParseOptions(LanguageVersion.Preview), path);

    /// <summary>Under the project's own name, so that it sees the internals of the projects below it.</summary>
    private static CSharpCompilation Compile(string name, SyntaxTree[] files) => CSharpCompilation.Create(
        name,
        [.. files, Parse(ImplicitUsings, "")],
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != name)
            .Select(path => MetadataReference.CreateFromFile(path)),
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));

    /// <summary>What a file names or makes, and the types that it declares, whose other parts may be higher.</summary>
    private static IEnumerable<ISymbol> SymbolsIn(SemanticModel file) =>
        file.SyntaxTree.GetRoot().DescendantNodes()
            .SelectMany(IEnumerable<ISymbol> (node) => node switch
            {
                TypeDeclarationSyntax type => [file.GetDeclaredSymbol(type)!],
                SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax when file.GetSymbolInfo(node) is var found =>
                    found.Symbol is null ? [.. found.CandidateSymbols] : [found.Symbol],
                _ => [],
            })
            .Where(symbol => symbol is not INamespaceSymbol);
}
