using System.Text.RegularExpressions;
using Cche2d.Tests.Native;

namespace Cche2d.Tests;

/// <summary>The core keeps the order of layers that docs/architecture.md states.</summary>
internal sealed partial class LayerTests
{
    private static readonly string Core = Path.Combine(Header.Repository, "src", "Cche2d");

    /// <summary>Highest first.</summary>
    private static readonly string[] Layers = ReadLayers();

    [Test]
    public void EveryFolderIsALayer()
    {
        var folders = Directory.GetDirectories(Core).Select(Path.GetFileName);

        Assert.That(folders, Is.EquivalentTo(Layers));
    }

    [TestCaseSource(nameof(Layers))]
    public void ALayerUsesOnlyThoseBelowIt(string layer)
    {
        string[] above = Layers[..Array.IndexOf(Layers, layer)];
        var offences =
            from file in SourcesIn(Path.Combine(Core, layer))
            from mention in Namespace().Matches(File.ReadAllText(file))
            where above.Contains(mention.Groups[1].Value)
            select $"{Path.GetFileName(file)} uses {mention.Value}";

        Assert.That(offences, Is.Empty);
    }

    /// <summary>CSharpier wraps code at 110 columns, but neither comments nor text.</summary>
    [TestCase("src")]
    [TestCase("tests")]
    public void NoLineIsTooLong(string folder)
    {
        var offences =
            from file in SourcesIn(Path.Combine(Header.Repository, folder))
            from line in File.ReadLines(file).Index()
            where line.Item.Length > 120
            select $"{Path.GetFileName(file)}, line {line.Index + 1}";

        Assert.That(offences, Is.Empty);
    }

    private static string[] SourcesIn(string folder) =>
        Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories);

    private static string[] ReadLayers()
    {
        string page = File.ReadAllText(Path.Combine(Header.Repository, "docs", "architecture.md"));
        return [.. TableRow().Matches(page).Select(row => row.Groups[1].Value)];
    }

    [GeneratedRegex(@"^\| `src/Cche2d/(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex TableRow();

    [GeneratedRegex(@"\bCche2d\.(\w+)")]
    private static partial Regex Namespace();
}
