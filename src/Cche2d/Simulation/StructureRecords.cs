using System.Runtime.InteropServices;
using Cche2d.Flow.Structures;

namespace Cche2d.Simulation;

/// <summary>
/// For each structure: the time, its discharge, the levels upstream and downstream, and its setting.
/// </summary>
internal sealed class StructureRecords(Structure[] structures, double datum)
{
    public const int Columns = 5;

    private readonly List<double>[] records = [.. structures.Select(_ => new List<double>())];

    private readonly Dictionary<string, int> numbers = structures
        .Index()
        .ToDictionary(structure => structure.Item.Name, structure => structure.Index);

    public void Record(double time)
    {
        for (int n = 0; n < structures.Length; n++)
        {
            var structure = structures[n];
            var (upstream, downstream) = structure.Levels();
            ReadOnlySpan<double> record =
            [
                time,
                structure.Discharge,
                datum + upstream,
                datum + downstream,
                structure.Setting(time),
            ];
            records[n].AddRange(record);
        }
    }

    public void Clear() => Array.ForEach(records, list => list.Clear());

    /// <summary>Whole records, one after another.</summary>
    public ReadOnlySpan<double> Read(string name) =>
        numbers.TryGetValue(name, out int n)
            ? CollectionsMarshal.AsSpan(records[n])
            : throw Names.Unknown("structure", name, [.. structures.Select(structure => structure.Name)]);

    public void Visit(IStateVisitor visitor)
    {
        foreach (var (n, list) in records.Index())
        {
            visitor.Visit($"structure.{n}.records", list);
        }
    }
}
