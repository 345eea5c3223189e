using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Formats;
using Cche2d.Meshes;
using Cche2d.Simulation.Fields;
using Cche2d.Simulation.Settings;
using Cche2d.Simulation.Stepping;

namespace Cche2d.Simulation;

/// <summary>A river on a mesh, and all that can be done with it. One thread uses it at a time.</summary>
internal sealed class Model : IDisposable
{
    private static readonly Dictionary<string, NamedArray> NoArrays = [];

    private readonly ModelParts parts;
    private readonly List<Increments> history = [];

    public Model(Mesh mesh, ModelSettings settings)
        : this(new ModelParts(mesh, settings))
    {
    }

    private Model(ModelParts parts) => this.parts = parts;

    public Mesh Mesh => parts.Mesh;

    public double Time => parts.Stepper.Time;

    public double Dt => parts.Stepper.Dt;

    /// <summary>The time that the bed has moved for (s).</summary>
    public double MorphologicalTime => parts.Cargo.Sediment?.Clock.Time ?? 0;

    /// <summary>The increments of each step of the last <see cref="RunToSteady"/>.</summary>
    public IReadOnlyList<Increments> History => history;

    public static Model Load(string path) => CheckpointFile.Read(path, stream => Load(stream, path));

    /// <param name="source">What errors call the data.</param>
    public static Model Load(Stream stream, string source) => new(Checkpoint.Read(stream, source, "{}", NoArrays));

    public void Save(string path) => CheckpointFile.WriteAtomically(path, Save);

    public void Save(Stream stream) => Checkpoint.Write(stream, parts);

    /// <param name="changes">Settings that replace this model's, key by key.</param>
    public Model Copy(string changes, IReadOnlyDictionary<string, NamedArray> arrays)
    {
        using var stream = new MemoryStream();
        Save(stream);
        stream.Position = 0;
        return new(Checkpoint.Read(stream, "The copy", changes, arrays));
    }

    public void Step(long steps)
    {
        if (steps < 0)
        {
            throw new InputException($"The number of steps must not be negative, but is {steps}.");
        }

        for (long step = 0; step < steps; step++)
        {
            Advance(double.PositiveInfinity);
        }
    }

    public void RunUntil(double time)
    {
        if (!double.IsFinite(time) || time < Time)
        {
            throw new InputException($"until must be a finite time no earlier than the model's, {Time} s, but is {time}.");
        }

        while (Time < time)
        {
            Advance(time);
        }
    }

    /// <summary>Returns whether both increments, and those of whatever the water carries, fell below the tolerance.</summary>
    public bool RunToSteady(double tolerance, long maxSteps)
    {
        if (!(tolerance > 0) || maxSteps < 1)
        {
            throw new InputException($"tolerance and max_steps must be positive, but are {tolerance} and {maxSteps}.");
        }

        var pace = new SteadyPace();
        var scalars = parts.Cargo.Scalars.ToArray();
        double[] largest = new double[scalars.Length];
        history.Clear();
        while (history.Count < maxSteps)
        {
            bool fullLength = Advance(double.PositiveInfinity, pace);
            history.Add(Increments.Of(parts.Flow, parts.Sweep, parts.Solver.Water));
            bool settled = fullLength && Math.Max(history[^1].Velocity, history[^1].Surface) < tolerance;
            for (int n = 0; n < scalars.Length; n++)
            {
                largest[n] = Math.Max(largest[n], scalars[n].LastStep.Largest);
                settled &= scalars[n].LastStep.Change <= tolerance * largest[n];
            }

            if (settled)
            {
                return true;
            }
        }

        return false;
    }

    public void GetHistory(Span<double> velocity, Span<double> surface)
    {
        if (velocity.Length != history.Count)
        {
            throw new InputException($"The last steady run took {history.Count} steps, but the arrays hold {velocity.Length} values.");
        }

        for (int step = 0; step < history.Count; step++)
        {
            (velocity[step], surface[step]) = history[step];
        }
    }

    public void GetField(string name, Location location, Span<double> values) => parts.Reader.Read(name, location, values);

    public void SetField(string name, Location location, ReadOnlySpan<double> values)
    {
        Mesh.CheckCount(name, location, values.Length);
        var given = new MeshValues(name, location, values.ToArray());
        bool isCarried = CargoWriter.Settable.Contains(name);
        parts.Change(isCarried ? () => parts.CargoWriter.Write(name, given) : () => parts.Writer.Write(name, given), movesWater: !isCarried);
    }

    public void Sample(string name, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> values) =>
        parts.Reader.Sample(name, parts.Locator, x, y, values);

    public ReadOnlySpan<double> Monitor(string name) => parts.Monitors.Read(name);

    /// <summary>Into the mesh (m³/s), through every boundary of that name.</summary>
    public double Discharge(string name) => parts.Boundaries.Named(name).Sum(n => parts.Boundaries.Open[n].Inflow);

    public double Discharge(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => SectionDischarge.Through(parts.Flow, parts.Locator, x, y);

    /// <param name="name">A boundary's; or that, a full stop and the key of one of its loads.</param>
    public void SetBoundary(string name, string valueJson)
    {
        int load = Array.FindIndex(BoundarySettings.LoadKeys, key => name.EndsWith($".{key}", StringComparison.Ordinal));
        name = load < 0 ? name : name[..name.LastIndexOf('.')];
        if (parts.Boundaries.Named(name) is not [var n])
        {
            throw new InputException($"Several boundaries are called '{name}'. Give each its own name.");
        }

        var (value, settings, boundary) = (Setting.Parse(valueJson, "value"), parts.Settings.Boundaries[n], parts.Boundaries.Open[n]);
        if (load >= 0)
        {
            var forcing = settings.ReadLoad((Load)load, value);
            parts.Cargo.Admit((Load)load, BoundarySettings.LoadKeys[load]);
            boundary.Loads[load] = forcing;
        }

        parts.Settings.Stored.SetBoundaryValue(n, load >= 0 ? BoundarySettings.LoadKeys[load] : settings.SetValue(boundary, value), value);
    }

    public Budget Budget(string name) =>
        Array.Find(parts.Ledgers, ledger => ledger.Name == name)?.Read()
        ?? throw (name is "sediment" or "tracer"
            ? new InputException($"There is no {name} budget, since the model has no {name}.")
            : Names.Unknown("budget", name, ["water", "sediment", "tracer"]));

    /// <summary>Lines of text about the model.</summary>
    public string Text(string name) => name switch
    {
        "warnings" => string.Join('\n', parts.Warnings),
        "settings" => parts.Settings.Stored.ToString(),
        _ => throw Names.Unknown("text", name, ["warnings", "settings"]),
    };

    /// <summary>A count of the work done since the start.</summary>
    public long Count(string name) => name switch
    {
        "steps" => parts.Stepper.Steps,
        "retries" => parts.Stepper.Retries,
        "passes" => parts.Solver.Passes,
        "momentum_iterations" => parts.Solver.MomentumIterations,
        "surface_iterations" => parts.Solver.SurfaceIterations,
        "warnings" => parts.Warnings.Count,
        _ => throw Names.Unknown("count", name, ["steps", "retries", "passes", "momentum_iterations", "surface_iterations", "warnings"]),
    };

    public void Dispose() => parts.Dispose();

    private bool Advance(double until, SteadyPace? pace = null)
    {
        bool fullLength = parts.Stepper.Step(until, pace);
        parts.Monitors.Record(Time);
        return fullLength;
    }
}
