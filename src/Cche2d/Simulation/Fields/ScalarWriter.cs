using Cche2d.Meshes;
using Cche2d.Settings;

namespace Cche2d.Simulation.Fields;

/// <summary>Sets the fields of the tracer and the sediment from users' arrays.</summary>
internal sealed class ScalarWriter(Geometry geometry, CarriedScalars carried)
{
    public static readonly string[] Settable = ["tracer", "concentration"];

    /// <summary>A hard bed may stand above the bed by this much, as when one of them was rounded (m).</summary>
    private const double Slack = 1e-4;

    private readonly Mesh mesh = geometry.Mesh;

    public void Write(string name, MeshValues values)
    {
        bool isTracer = name == "tracer";
        values.Check(mesh, isTracer ? "from 0 to 1e30" : "from 0 to 2000 kg/m³", value =>
            value >= 0 && value <= (isTracer ? 1e30 : 2000)
        );
        if (isTracer)
        {
            geometry.SetNodes(carried.StartTracer().Scalar.Values, (row, column) =>
                values.AtNode(mesh, row, column)
            );
            return;
        }

        // A graded bed's classes share it as they do the surface.
        foreach (
            var size in carried.Sediment?.Options.Suspension is null
                ? throw new InputException(
                    "concentration can be set only in a model with sediment and suspended=True."
                )
                : carried.Sediment.Classes
        )
        {
            geometry.SetNodes(size.Suspension!.Scalar.Values, (row, column) =>
                values.AtNode(mesh, row, column)
                * size.Shear.Share.Fraction(geometry.Layout.Index(row, column))[0]
            );
        }
    }

    public void WriteInitialTracer(ModelSettings settings)
    {
        if (settings.Tracer?.Initial is { } initial)
        {
            Write("tracer", initial);
        }
    }

    public void WriteHardBed(MeshValues? levels)
    {
        if (levels is null)
        {
            return;
        }

        levels = levels with { Values = [.. levels.Values.Select(level => Math.Max(level, -1e9))] };
        levels.Check(mesh, "a level in metres, or -inf for none", _ => true);
        geometry.SetNodes(carried.Sediment!.Bed.Hard, (row, column) =>
        {
            double hard = levels.AtNode(mesh, row, column) - geometry.Datum;
            double bed = geometry.NodeBed.At(geometry.Layout.Index(row, column));
            return hard <= bed + Slack
                ? Math.Min(hard, bed)
                : throw new InputException(
                    $"{levels.Name} is a level in metres, and must not be above the bed. At the node at row {row}, column {column} "
                        + $"it is {hard + geometry.Datum:G10}, and the bed is {bed + geometry.Datum:G10}. Take the lower of the two where the bed is bare."
                );
        });
    }

    public void WriteGrading(GradingSettings? grading)
    {
        if (grading is null || carried.Sediment?.Mixture is not { } mixture)
        {
            return;
        }

        mixture.Start(grading.Fingerprint(), () =>
        {
            foreach (
                var (field, values) in mixture
                    .Layers.Fractions.Zip(grading.Surface)
                    .Concat(mixture.Layers.Substrate.Zip(grading.Substrate))
            )
            {
                geometry.SetNodes(field, (row, column) => values[row * mesh.Columns + column]);
            }
        });
    }
}
