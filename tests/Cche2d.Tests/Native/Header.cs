using System.Reflection;
using System.Text.RegularExpressions;

namespace Cche2d.Tests.Native;

/// <summary>What cche2d.h declares.</summary>
internal static partial class Header
{
    public static string Repository { get; } =
        typeof(Header)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(item => item.Key == "Repository")
            .Value!;

    public static string Code { get; } =
        Comment().Replace(File.ReadAllText(Path.Combine(Repository, "bindings", "include", "cche2d.h")), "");

    /// <summary>Each function as "result name(parameter types)", without const, spaces or parameter names.</summary>
    public static string[] Signatures { get; } =
    [
        .. Function()
            .Matches(Code)
            .Select(match =>
                $"{Bare(match.Groups[1].Value)} {match.Groups[2].Value}({Bare(ParameterName().Replace(match.Groups[3].Value, ""))})"
            ),
    ];

    public static string[] FunctionNames { get; } =
    [.. Function().Matches(Code).Select(match => match.Groups[2].Value)];

    private static string Bare(string types) => Noise().Replace(types, "");

    [GeneratedRegex(@"/\*.*?\*/", RegexOptions.Singleline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"^([\w *]+?)(cche2d_\w+|register_bmi)\(([^)]*)\);", RegexOptions.Multiline)]
    private static partial Regex Function();

    [GeneratedRegex(@"\w+(?=,|$)")]
    private static partial Regex ParameterName();

    [GeneratedRegex(@"\bconst\b|\s")]
    private static partial Regex Noise();
}
