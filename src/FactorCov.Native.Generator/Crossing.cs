using Microsoft.CodeAnalysis;

namespace FactorCov.Native.Generator;

/// <summary>How one parameter of a C# method comes from C.</summary>
internal sealed class Crossing(
    string parameters, string argument, string before = "", string after = "", string failed = "")
{
    /// <summary>What C passes for it.</summary>
    public string Parameters => parameters;

    /// <summary>The expression that checks those and makes the argument.</summary>
    public string Argument => argument;

    /// <summary>A statement that cannot fail, to run before anything that can.</summary>
    public string Before => before;

    /// <summary>A statement to run once the method has succeeded.</summary>
    public string After => after;

    /// <summary>A statement to run if anything has failed. Until then, a result may also be an input.</summary>
    public string Failed => failed;

    public static Crossing Of(IParameterSymbol parameter)
    {
        string name = parameter.Name, length = $"{name}Length", named = $"\"{name}\"";
        string type = parameter.Type.ToDisplayString().TrimEnd('?');
        string item = parameter.Type is INamedTypeSymbol { IsGenericType: true } generic
            ? generic.TypeArguments[0].ToDisplayString()
            : "";
        string array = $"{item}* {name}, nuint {length}", blank = $"Arguments.Blank({name});";
        string texts = $"byte** {name}, nuint {length}", handle = $"Handle<{type}> {name}";
        return (parameter.RefKind, parameter.Type) switch
        {
            (RefKind.Out, { IsReferenceType: true }) => new(
                $"Handle<{type}>* {name}",
                $"out Arguments.Pending({name}, {named}, ref new{name})",
                $"{type} new{name} = null!;",
                $"*{name} = Handles.Open(new{name});",
                blank),
            (RefKind.Out, _) => new($"{type}* {name}", $"out Arguments.One({name}, {named})", failed: blank),
            (RefKind.In, _) => new($"{type}* {name}", $"in Arguments.One({name}, {named})"),
            (_, { Name: "Span" or "ReadOnlySpan" }) => new(array, $"Arguments.Many({name}, {length}, {named})"),
            (_, { Name: "SizedOut" }) => new(array, $"new({name}, {length}, {named})"),
            (_, { Name: "ListOut" }) => new(
                $"{array}, nuint* count", $"new({name}, {length}, count, {named})", "Arguments.Blank(count);"),
            (_, { SpecialType: SpecialType.System_String }) => new($"byte* {name}", $"Text.Read({name}, {named})"),
            (_, IArrayTypeSymbol { ElementNullableAnnotation: NullableAnnotation.Annotated }) =>
                new(texts, $"Text.ReadOptional({name}, {length}, {named})"),
            (_, IArrayTypeSymbol) => new(texts, $"Text.Read({name}, {length}, {named})"),
            (_, { NullableAnnotation: NullableAnnotation.Annotated }) => new(handle, $"{name}.Optional({named})"),
            (_, { IsReferenceType: true }) => new(handle, $"{name}.Required({named})"),
            (_, { TypeKind: TypeKind.Enum }) => new($"{type} {name}", $"Arguments.Defined({name}, {named})"),
            _ => new($"{type} {name}", name),
        };
    }
}
