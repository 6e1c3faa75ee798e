namespace FactorCov.Native;

/// <summary>
/// Makes a method the function of this name in factorcov.h. The generator's <c>Crossing</c> says how each kind of
/// parameter arrives, and <c>HeaderTests</c> compares the result with the header.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ExportAttribute(string name) : Attribute
{
    public string Name => name;
}
