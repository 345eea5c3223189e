using Cche2d.Flow.State;
using Cche2d.Formats;
using Cche2d.Meshes;
using Cche2d.Settings;
using Cche2d.Simulation.Fields;

namespace Cche2d.Simulation;

/// <summary>A river on a mesh, and all that can be done with it. One thread uses it at a time.</summary>
internal sealed class Model : IDisposable
{
    private static readonly Dictionary<string, NamedArray> NoArrays = [];

    private readonly ModelParts parts;

    public Model(Mesh mesh, ModelSettings settings)
        : this(new ModelParts(mesh, settings)) { }

    private Model(ModelParts parts)
    {
        this.parts = parts;
        Runner = new Runner(parts);
        parts.Settings.ForgetArrays();
        Memory.ReturnGarbage(parts.Layout.PaddedLength * sizeof(double));
    }

    public Runner Runner { get; }

    public ForcingSet ForcingSet => parts.ForcingSet;

    public ModelSettings Settings => parts.Settings;

    /// <summary>The step that would be tried next (s).</summary>
    public double NextDt => parts.Stepper.NextDt;

    /// <summary>On the whole mesh, now (m/s).</summary>
    public double Rain => parts.Flow.Sources?.Rain.At(Time) ?? 0;

    public Mesh Mesh => parts.Mesh;

    public double Time => parts.Stepper.Time;

    public double Dt => parts.Stepper.Dt;

    /// <summary>The time that the bed has moved for (s).</summary>
    public double MorphologicalTime => parts.CarriedScalars.Sediment?.Clock.Time ?? 0;

    public static Model Load(string path) => Files.Read(path, stream => Load(stream, path));

    /// <param name="source">What errors call the data.</param>
    public static Model Load(Stream stream, string source) =>
        new(Checkpoint.Read(stream, source, "{}", NoArrays));

    public void Save(string path) => Files.WriteAtomically(path, Save);

    public void Save(Stream stream) => Checkpoint.Write(stream, parts);

    /// <param name="changes">Settings that replace this model's, key by key.</param>
    public Model Copy(string changes, IReadOnlyDictionary<string, NamedArray> arrays)
    {
        using var stream = new MemoryStream();
        Save(stream);
        stream.Position = 0;
        return new(Checkpoint.Read(stream, "The copy", changes, arrays));
    }

    public void GetHistory(Span<double> velocity, Span<double> surface)
    {
        var history = Runner.History;
        if (velocity.Length != history.Count)
        {
            throw new InputException(
                $"The last steady run took {history.Count} steps, but the arrays hold {velocity.Length} values."
            );
        }

        for (int step = 0; step < history.Count; step++)
        {
            (velocity[step], surface[step]) = history[step];
        }
    }

    public void GetField(string name, Location location, Span<double> values) =>
        parts.Reader.Read(name, location, values);

    public void SetField(string name, Location location, ReadOnlySpan<double> values)
    {
        Mesh.CheckCount(name, location, values.Length);
        var given = new MeshValues(name, location, values.ToArray());
        if (ForcingSet.SettableFields.Contains(name))
        {
            ForcingSet.Write(name, given);
        }
        else if (ScalarWriter.Settable.Contains(name))
        {
            parts.Change(() => parts.ScalarWriter.Write(name, given), movesWater: false);
        }
        else
        {
            parts.Change(() => parts.Writer.Write(name, given), movesWater: name != "roughness");
        }
    }

    public void Sample(string name, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> values) =>
        parts.Reader.Sample(name, parts.Locator, x, y, values);

    public ReadOnlySpan<double> Monitor(string name) => parts.Monitors.Read(name);

    public double Discharge(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        SectionDischarge.Through(parts.Flow, parts.Locator, x, y);

    public Budget Budget(string name) =>
        Array.Find(parts.Ledgers, ledger => ledger.Name == name)?.Read()
        ?? throw (
            name is "sediment" or "tracer"
                ? new InputException($"There is no {name} budget, since the model has no {name}.")
                : Names.Unknown(
                    "budget",
                    name,
                    [.. parts.Ledgers.Select(ledger => ledger.Name).Union(["sediment", "tracer"])]
                )
        );

    /// <summary>Lines of text about the model.</summary>
    public string Text(string name) =>
        name switch
        {
            "warnings" => string.Join('\n', parts.Warnings),
            "settings" => parts.Settings.Stored.Describe(),
            "fields" => string.Join(
                '\n',
                FieldCatalogue
                    .Of(Settings)
                    .Select(field => $"{field.Name}\t{field.Unit}\t{field.Description}\t{field.Cf}")
            ),
            _ => throw Names.Unknown("text", name, ["warnings", "settings", "fields"]),
        };

    /// <summary>A count of the work done since the start.</summary>
    public long Count(string name) =>
        name switch
        {
            "steps" => parts.Stepper.Steps,
            "retries" => parts.Stepper.Retries,
            "passes" => parts.Solver.Passes,
            "momentum_iterations" => parts.Solver.MomentumIterations,
            "surface_iterations" => parts.Solver.SurfaceIterations,
            "warnings" => parts.Warnings.Count,
            _ => throw Names.Unknown(
                "count",
                name,
                ["steps", "retries", "passes", "momentum_iterations", "surface_iterations", "warnings"]
            ),
        };

    public void Dispose() => parts.Dispose();
}
