using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace FactorCov.Native.Tests;

/// <summary>The header against the exports and its own first release. Python's tests do Python's side.</summary>
public sealed class HeaderTests
{
    private static readonly Dictionary<Type, string> Names = new()
    {
        [typeof(double)] = "double",
        [typeof(int)] = "int",
        [typeof(long)] = "int64_t",
        [typeof(nuint)] = "size_t",
        [typeof(byte)] = "char",
        [typeof(Handle<object>)] = "void*",
        [typeof(Handle<FactorModel>)] = "fc_model*",
        [typeof(Handle<RollingEstimator>)] = "fc_rolling*",
        [typeof(Handle<OpenBook>)] = "fc_book*",
        [typeof(Handle<OpenExposures>)] = "fc_exposures*",
        [typeof(Handle<OpenRebalancer>)] = "fc_rebalancer*",
    };

    private static readonly Dictionary<string, Type> Enums = new()
    {
        ["fc_status"] = typeof(Status),
        ["fc_layout"] = typeof(Layout),
        ["fc_list"] = typeof(StringList),
        ["fc_asset_state"] = typeof(AssetState),
        ["fc_basis"] = typeof(LatentBasis),
        ["fc_rule"] = typeof(ThresholdRule),
        ["fc_scale"] = typeof(ThresholdScale),
        ["fc_repair"] = typeof(RepairMethod),
        ["fc_part"] = typeof(Part),
        ["fc_target"] = typeof(ShockTarget),
        ["fc_verdict"] = typeof(OrderVerdict),
        ["fc_role"] = typeof(Role),
        ["fc_constraint_kind"] = typeof(RebalanceLimitKind),
    };

    private static readonly Dictionary<string, Type> Structs = typeof(Exports).Assembly.GetTypes()
        .Where(type => type is { IsValueType: true, IsEnum: false, Name: ['C', >= 'A' and <= 'Z', ..] })
        .ToDictionary(type => $"fc_{Snake(type.Name[1..])}");

    [Fact]
    public void The_exports_are_the_functions_of_the_header()
    {
        Dictionary<string, ParameterInfo[]> exports = typeof(Exports)
            .GetMethods(BindingFlags.Public | BindingFlags.Static)
            .ToDictionary(
                method => method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()!.EntryPoint!,
                method => method.GetParameters());

        Assert.Equal(Header.Current.Functions.Keys.Order(), exports.Keys.Order());
        Assert.All(Header.Current.Functions, function => Assert.Equal(
            function.Value.Select(each => Describe(each.Type, each.Type == "size_t" ? "" : each.Name)),
            exports[function.Key].Select(each =>
                Describe(NameOf(each.ParameterType), each.ParameterType == typeof(nuint) ? "" : Snake(each.Name!)))));
    }

    [Fact]
    public void The_structs_have_the_fields_of_the_header()
    {
        Assert.Equal(Header.Current.Structs.Keys.Order(), Structs.Keys.Order());
        Assert.All(Header.Current.Structs, declared => Assert.Equal(
            declared.Value.Select(field => Describe(field.Type, field.Name)),
            Structs[declared.Key].GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .Select(field => Describe(NameOf(field.FieldType), Snake(field.Name)))));
    }

    [Fact]
    public void The_enums_have_the_members_of_the_header()
    {
        Assert.Equal(Header.Current.Enums.Keys.Order(), Enums.Keys.Order());
        Assert.All(Header.Current.Enums, declared =>
        {
            Type type = Enums[declared.Key];
            Assert.Equal(declared.Value.Length, Enum.GetNames(type).Length);
            Assert.All(declared.Value, (member, number) => Assert.EndsWith(
                $"_{Snake(Enum.GetName(type, number)!)}",
                member.Replace("UNDECIDED", "NONE"),
                StringComparison.OrdinalIgnoreCase));
        });
        Assert.All(Enum.GetValues<AssetStatus>(), status => Assert.Equal($"{status}", $"{(AssetState)status}"));
        Assert.All(Enum.GetValues<SoftLimits>()[1..], soft =>
            Assert.Equal($"{soft:D}", Header.Current.Constants[$"FC_SOFTEN_{soft}".ToUpperInvariant()]));
    }

    [Fact]
    public void A_struct_that_may_grow_ends_in_no_padding_and_knows_its_first_size()
    {
        Header first = new("tests/FactorCov.Native.Tests/Fixtures/release1.txt");
        Assert.All(Structs.Where(each => each.Value.IsAssignableTo(typeof(IGrowing))), each =>
        {
            Assert.Equal(Marshal.SizeOf(each.Value), SizeOf(Header.Current.Structs[each.Key]));
            Assert.Equal(SizeOf(first.Structs[each.Key]), each.Value.GetProperty("FirstSize")!.GetValue(null));
        });

        static int SizeOf((string Type, string)[] fields) =>
            fields.Sum(field => field.Type == "int" || Enums.ContainsKey(field.Type) ? 4 : 8);
    }

    [Fact]
    public void A_program_built_on_the_first_release_still_works()
    {
        (Header first, Header now) = (new("tests/FactorCov.Native.Tests/Fixtures/release1.txt"), Header.Current);

        Assert.NotEmpty(first.Functions);
        Assert.All(first.Functions, old => Assert.Equal(
            old.Value.Select(each => each.Type), now.Functions[old.Key].Select(each => each.Type)));
        Assert.All(first.Enums, old => Assert.Equal(old.Value, now.Enums[old.Key].Take(old.Value.Length)));
        Assert.All(first.Constants, old => Assert.Equal(old.Value, now.Constants[old.Key]));
        Assert.All(first.Structs, old => Assert.Equal(
            old.Value,
            now.Structs[old.Key].Take(Structs[old.Key].IsAssignableTo(typeof(IGrowing)) ? old.Value.Length : 1000)));
    }

    private static string Describe(string type, string name) =>
        $"{Regex.Replace(type, @"fc_asset\b", "int64_t").Replace("uint8_t", "char")} {name}";

    private static string NameOf(Type type) => type.IsPointer
        ? $"{NameOf(type.GetElementType()!)}*"
        : Names.GetValueOrDefault(type) ?? Enums.Concat(Structs).Single(each => each.Value == type).Key;

    private static string Snake(string name) => JsonNamingPolicy.SnakeCaseLower.ConvertName(name);
}
