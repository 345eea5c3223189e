using System.Text.Json.Nodes;
using Cche2d.Formats;

namespace Cche2d.Simulation;

/// <summary>The files that a case reads, which its run must not write over.</summary>
internal static class CaseInputs
{
    /// <summary>The endings of files that are read along with one of the same name.</summary>
    private static readonly string[] Companions = ["dep", "prj", "shx", "dbf", "cpg", "tfw"];

    /// <summary>
    /// Any text that names a file counts, so this also holds for the formats that only Python reads.
    /// </summary>
    public static IEnumerable<string> Of(string casePath)
    {
        string folder = Path.GetDirectoryName(casePath) ?? "";
        var settings = new TomlFile(casePath).Root.Where(entry => entry.Key != "run");
        var named = settings
            .SelectMany(TextsOf)
            .Select(text => Files.Within(folder, text))
            .Where(File.Exists);
        return named.SelectMany(WithCompanions).Prepend(casePath).Distinct();
    }

    /// <summary>A name or a type is no file, even if there is one that is called so.</summary>
    private static IEnumerable<string> TextsOf(KeyValuePair<string, JsonNode?> entry) =>
        entry.Key is "name" or "type" ? [] : TextsIn(entry.Value);

    private static IEnumerable<string> TextsIn(JsonNode? node) =>
        node switch
        {
            JsonObject table => table.SelectMany(TextsOf),
            JsonArray list => list.SelectMany(TextsIn),
            JsonValue value when value.TryGetValue(out string? text) => [text],
            _ => [],
        };

    private static IEnumerable<string> WithCompanions(string path)
    {
        var endings = Companions.Concat(Companions.Select(ending => ending.ToUpperInvariant()));
        return endings.Select(ending => Path.ChangeExtension(path, ending)).Where(File.Exists).Prepend(path);
    }
}
