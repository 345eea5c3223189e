using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Cche2d.Native;

namespace Cche2d.Tests.Native;

internal sealed partial class HeaderTests
{
    [Test]
    public void HeaderAndExportsHaveTheSameFunctionsAndTypes()
    {
        var exported =
            from type in typeof(Status).Assembly.GetTypes()
            from method in type.GetMethods(BindingFlags.Static | BindingFlags.NonPublic)
            let name = method.GetCustomAttribute<UnmanagedCallersOnlyAttribute>()?.EntryPoint
            where name is not null
            let parameters = method.GetParameters().Select(parameter => InC(parameter.ParameterType))
            select $"{InC(method.ReturnType)} {name}({string.Join(',', parameters)})";
        var declared = Header.Signatures.Select(signature =>
            Handle().Replace(signature, "handle").Replace("uint8_t", "char", StringComparison.Ordinal)
        );
        Assert.That(exported, Is.EquivalentTo(declared).And.Not.Empty);
    }

    [Test]
    public void HeaderHasEveryStatus()
    {
        foreach (var status in Enum.GetValues<Status>())
        {
            string words = status.ToString().Replace("Error", "_Error", StringComparison.Ordinal);
            string name = words.ToUpperInvariant();
            Assert.That(Header.Code, Does.Contain($"CCHE2D_{name} = {(int)status}"));
        }
    }

    private static string InC(Type type) =>
        type.Name switch
        {
            _ when type.IsPointer => InC(type.GetElementType()!) + "*",
            nameof(Status) or nameof(Int32) => "int",
            nameof(Int64) => "int64_t",
            nameof(Double) => "double",
            nameof(Byte) => "char",
            nameof(IntPtr) => "handle",
            nameof(UIntPtr) => "size_t",
            "NativeArray" => "cche2d_array",
            "NativeBudget" => "cche2d_budget",
            "NativeBmi" => "Bmi",
            _ => type.Name,
        };

    [GeneratedRegex(@"cche2d_(mesh|model|data)\*")]
    private static partial Regex Handle();
}
