using Cche2d.Formats;
using Cche2d.Meshes;
using Cche2d.Meshes.Subgrid;

namespace Cche2d.Simulation.Checkpoints;

/// <summary>The sections of a checkpoint that hold a <see cref="FineBed"/>.</summary>
internal static class StoredFineBed
{
    public static void Write(SectionWriter sections, FineBed fine)
    {
        sections.Write<long>("subgrid.samples", [fine.Samples]);
        sections.Write<double>("subgrid.lowest", fine.Lowest);
        sections.Write<double>("subgrid.steps", fine.Steps);
        sections.Write<int>("subgrid.places", fine.Places);
        foreach (var (row, records) in fine.Records.Index())
        {
            sections.Write<ushort>($"subgrid.row.{row}", records);
        }
    }

    /// <summary>Null if the model has none.</summary>
    public static FineBed? Read(SectionReader sections, Mesh mesh)
    {
        if (!sections.Has("subgrid.samples"))
        {
            return null;
        }

        long samples = sections.Read<long>("subgrid.samples", 1)[0];
        var fine = new FineBed(
            (int)samples,
            sections.Read<double>("subgrid.lowest", mesh.CellCount),
            sections.Read<double>("subgrid.steps", mesh.CellCount),
            sections.Read<int>("subgrid.places", mesh.CellCount),
            [.. Enumerable.Range(0, mesh.Rows - 1).Select(row => sections.Read<ushort>($"subgrid.row.{row}"))]
        );
        bool isWhole = samples is >= 2 and <= FineBed.MostSamples && mesh.ActiveCells().All(HasRecord);
        return isWhole ? fine : throw sections.Damaged("its sub-grid tables do not fit its mesh");

        bool HasRecord(Cell cell) =>
            fine.Has(cell)
            && fine.Places[mesh.IndexOf(cell)] <= fine.Records[cell.Row].Length - fine.RecordLength;
    }
}
