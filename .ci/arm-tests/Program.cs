// Runs the facts and theories of the test classes that are named. A failure ends the process with its exception.
using System.Reflection;
using System.Runtime.Intrinsics.Arm;
using FactorCov.Kernels.Tests;
using Xunit;
using Xunit.Sdk;

Assert.True(AdvSimd.Arm64.IsSupported, "This is not an Arm processor.");
Assert.Equal(args[0], Dp.IsSupported ? "dot-product" : "no-dot-product");
foreach (string name in args[1..])
{
    Type tests = typeof(SweepTests).Assembly.ExportedTypes.Single(type => type.Name == name);
    MethodInfo[] methods = [.. tests.GetMethods().Where(method => method.IsDefined(typeof(FactAttribute)))];
    Assert.NotEmpty(methods);
    foreach (MethodInfo method in methods)
    {
        IEnumerable<object[]> cases =
            method.GetCustomAttributes<DataAttribute>().SelectMany(data => data.GetData(method)).DefaultIfEmpty([]);
        foreach (object[] arguments in cases)
        {
            Assert.Null(method.Invoke(Activator.CreateInstance(tests), arguments));
            Console.WriteLine($"Passed {name}.{method.Name}({string.Join(", ", arguments)})");
        }
    }
}
