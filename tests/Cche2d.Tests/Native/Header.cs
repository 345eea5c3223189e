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

    /// <summary>
    /// Each function as "result name(parameter types)", without const, spaces or parameter names.
    /// </summary>
    public static string[] Signatures { get; } = Describe(SignatureOf);

    public static string[] FunctionNames { get; } = Describe(function => function.Groups[2].Value);

    private static string[] Describe(Func<Match, string> describe) =>
        [.. Function().Matches(Code).Select(describe)];

    private static string SignatureOf(Match function)
    {
        string result = Bare(function.Groups[1].Value);
        string name = function.Groups[2].Value;
        string parameters = Bare(ParameterName().Replace(function.Groups[3].Value, ""));
        return $"{result} {name}({parameters})";
    }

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
