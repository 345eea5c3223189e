using System.Runtime.InteropServices;
using System.Text;
using Cche2d.Formats;
using Cche2d.Meshes;
using Cche2d.Sediment.Graded;
using Cche2d.Settings;

namespace Cche2d.Simulation;

/// <summary>A whole model as sections: its mesh, its settings, and the state that its parts name.</summary>
internal static class Checkpoint
{
    public static void Write(Stream stream, ModelParts parts)
    {
        var sections = new SectionWriter(stream);
        var mesh = parts.Mesh;
        sections.Write<long>("mesh.shape", [mesh.Rows, mesh.Columns]);
        foreach (string name in new[] { "x", "y", "bed" })
        {
            double[] values = new double[mesh.NodeCount];
            mesh.Read(name, values);
            sections.Write<double>($"mesh.{name}", values);
        }

        sections.Write("mesh.active", mesh.Active);
        sections.Write<byte>("mesh.crs", Encoding.UTF8.GetBytes(mesh.Crs));
        sections.Write<byte>("settings", Encoding.UTF8.GetBytes(parts.Settings.Stored.ToString()));
        double[] roughness = new double[mesh.NodeCount];
        parts.Reader.Read("roughness", Location.Nodes, roughness);
        sections.Write<double>(StoredSettings.RoughnessArray, roughness);
        parts.Visit(new Writer(sections, parts.Layout));
        sections.Finish();
    }

    /// <param name="changes">Settings that replace the stored ones, key by key.</param>
    /// <param name="arrays">The arrays that those refer to.</param>
    public static ModelParts Read(
        Stream stream,
        string source,
        string changes,
        IReadOnlyDictionary<string, NamedArray> arrays
    )
    {
        var sections = new SectionReader(stream, source);
        var mesh = ReadMesh(sections);
        var (json, changed) = StoredSettings.Change(
            Encoding.UTF8.GetString(sections.Read<byte>("settings")),
            changes
        );
        var allArrays = new Dictionary<string, NamedArray>(arrays)
        {
            [StoredSettings.RoughnessArray] = new NamedArray(
                mesh.Rows,
                mesh.Columns,
                sections.Read<double>(StoredSettings.RoughnessArray, mesh.NodeCount)
            ),
        };
        var parts = new ModelParts(mesh, new ModelSettings(json, mesh, allArrays), isResumed: true);
        try
        {
            bool isSameGrading =
                changed.Contains("sediment")
                && sections.Has(Mixture.RecipeSection)
                && sections.Read<double>(Mixture.RecipeSection, 1)[0]
                    == parts.Settings.Sediment?.Grading?.Fingerprint();
            parts.Visit(new Reader(sections, parts.Layout, changed, isSameGrading));
            parts.Flow.Geometry.SpreadBed();
            if (
                parts
                    .Flow.Geometry.ActiveCells()
                    .Any(k => parts.Flow.Now.Depth.At(k) < 0 || parts.Flow.LevelDepthAt(k) < -1e-9)
            )
            {
                throw sections.Damaged("its water lies below its bed");
            }

            parts.Resume(changed);
            return parts;
        }
        catch
        {
            parts.Dispose();
            throw;
        }
    }

    private static Mesh ReadMesh(SectionReader sections)
    {
        long[] shape = sections.Read<long>("mesh.shape", 2);
        Mesh.CheckSize(shape[0], shape[1]);
        int rows = (int)shape[0];
        int columns = (int)shape[1];
        return new(
            rows,
            columns,
            Nodes("mesh.x"),
            Nodes("mesh.y"),
            Nodes("mesh.bed"),
            Array.ConvertAll(sections.Read<byte>("mesh.active", (rows - 1) * (columns - 1)), flag =>
                flag != 0
            )
        )
        {
            Crs = Encoding.UTF8.GetString(sections.Read<byte>("mesh.crs")),
        };

        double[] Nodes(string name) => sections.Read<double>(name, rows * columns);
    }

    /// <summary>A field is stored from row −1 and column −1 on, which takes in the ghost cells and leaves out the padding.</summary>
    private static Span<double> Row(Field field, Layout layout, int row) =>
        field.Slice(layout.Index(row - 1, -1), layout.Columns + 1);

    private sealed class Writer(SectionWriter sections, Layout layout) : IStateVisitor
    {
        private readonly double[] values = new double[(layout.Rows + 1) * (layout.Columns + 1)];

        public void Visit(string name, Field field)
        {
            for (int row = 0; row <= layout.Rows; row++)
            {
                Row(field, layout, row).CopyTo(values.AsSpan(row * (layout.Columns + 1)));
            }

            sections.Write<double>(name, values);
        }

        public void Visit(string name, ref double number) => sections.Write(name, [number]);

        public void Visit(string name, List<double> numbers, int? count) =>
            sections.Write<double>(name, CollectionsMarshal.AsSpan(numbers));
    }

    private sealed class Reader(
        SectionReader sections,
        Layout layout,
        IReadOnlySet<string> changed,
        bool isSameGrading
    ) : IStateVisitor
    {
        public void Visit(string name, Field field)
        {
            if (Applies(name))
            {
                double[] values = Read(name, (layout.Rows + 1) * (layout.Columns + 1));
                for (int row = 0; row <= layout.Rows; row++)
                {
                    values
                        .AsSpan(row * (layout.Columns + 1), layout.Columns + 1)
                        .CopyTo(Row(field, layout, row));
                }
            }
        }

        public void Visit(string name, ref double number) =>
            number = Applies(name) ? Read(name, 1)[0] : number;

        public void Visit(string name, List<double> numbers, int? count)
        {
            if (Applies(name))
            {
                numbers.Clear();
                numbers.AddRange(Read(name, count));
            }
        }

        /// <summary>State that belongs to a replaced setting starts afresh, and a new part of the model may find none.</summary>
        private bool Applies(string name) =>
            name.Split('.')[0] switch
            {
                "boundary" => !changed.Contains("boundaries"),
                "bed_spiral" => !changed.Overlaps(["sediment", "secondary_flow"]),
                "monitor" => !changed.Contains("monitors"),
                var part when part.StartsWith("sediment", StringComparison.Ordinal) => !changed.Contains(
                    "sediment"
                ),
                "grading" => !changed.Contains("sediment") || (isSameGrading && sections.Has(name)),
                "vegetation" => !changed.Contains("vegetation"),
                "spiral" => sections.Has(name) || !changed.Contains("secondary_flow"),
                "sources" => !changed.Contains("sources"),
                "source" => !changed.Contains("source")
                    && (sections.Has(name) || !changed.Overlaps(["sources", "rain"])),
                "wind_stress" => !changed.Contains("wind_stress")
                    && (sections.Has(name) || !changed.Contains("wind")),
                "k" or "epsilon" => sections.Has(name) || !changed.Contains("turbulence"),
                "tracer" => sections.Has(name) || !changed.Overlaps(["tracer", "boundaries", "sources"]),
                "bed" or "concentration" when name != "bed" => sections.Has(name)
                    || !changed.Contains("sediment"),
                _ => true,
            };

        private double[] Read(string name, long? count)
        {
            double[] values = sections.Read<double>(name, count);
            return Array.TrueForAll(values, value => Math.Abs(value) < 1e100)
                ? values
                : throw sections.Damaged($"its section '{name}' holds a number that no model has");
        }
    }
}
