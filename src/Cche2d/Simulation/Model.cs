using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Meshes;
using Cche2d.Simulation.Fields;
using Cche2d.Simulation.Settings;
using Cche2d.Simulation.Stepping;
using Cche2d.Turbulence;

namespace Cche2d.Simulation;

/// <summary>A river on a mesh, and all that can be done with it. One thread uses it at a time.</summary>
internal sealed class Model : IDisposable
{
    private readonly FieldPool pool;
    private readonly WorkerTeam team;
    private readonly Sweep sweep;
    private readonly FlowFields flow;
    private readonly BoundarySet boundaries;
    private readonly FlowSolver solver;
    private readonly WaterBudget water;
    private readonly Stepper stepper;
    private readonly FieldReader reader;
    private readonly FieldWriter writer;
    private readonly List<Increments> history = [];
    private PointLocator? locator;

    public Model(Mesh mesh, ModelSettings settings)
    {
        Mesh = mesh;
        pool = new(new(mesh.Rows, mesh.Columns));
        team = new(settings.Threads);
        try
        {
            sweep = new(new(pool.Layout), team);
            flow = new(new(mesh, pool), pool, settings.Constants);
            var roughness = pool.Allocate();
            writer = new(flow, roughness);
            writer.Initialise(settings);
            boundaries = new(flow, [.. settings.Boundaries.Select(boundary => Open(boundary, roughness))]);
            var closure = settings.ParabolicCoefficient is { } coefficient ? new Parabolic(flow, sweep, coefficient) : null;
            solver = new(flow, pool, sweep, boundaries, roughness, closure, settings.AlwaysSip);
            solver.Restart(0);
            reader = new(flow, solver, roughness);
            water = new(flow);
            stepper = new(flow, solver, boundaries, water, sweep, settings.TimeStep, settings.Theta);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Mesh Mesh { get; }

    public double Time => stepper.Time;

    /// <summary>The length of the last step (s).</summary>
    public double Dt => stepper.Dt;

    public long Steps => stepper.Steps;

    /// <summary>The increments of each step of the last <see cref="RunToSteady"/>.</summary>
    public IReadOnlyList<Increments> History => history;

    public void Step(long steps)
    {
        if (steps < 0)
        {
            throw new InputException($"The number of steps must not be negative, but is {steps}.");
        }

        for (long step = 0; step < steps; step++)
        {
            stepper.Step(double.PositiveInfinity);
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
            stepper.Step(time);
        }
    }

    /// <summary>Returns whether both increments fell below the tolerance.</summary>
    public bool RunToSteady(double tolerance, long maxSteps)
    {
        if (!(tolerance > 0) || maxSteps < 1)
        {
            throw new InputException($"tolerance and max_steps must be positive, but are {tolerance} and {maxSteps}.");
        }

        var pace = new SteadyPace();
        history.Clear();
        while (history.Count < maxSteps)
        {
            bool fullLength = stepper.Step(double.PositiveInfinity, pace);
            history.Add(Increments.Of(flow, sweep, solver.Water));
            if (fullLength && Math.Max(history[^1].Velocity, history[^1].Surface) < tolerance)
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

    public void GetField(string name, Location location, Span<double> values) => reader.Read(name, location, values);

    public void SetField(string name, Location location, ReadOnlySpan<double> values)
    {
        Mesh.CheckCount(name, location, values.Length);
        double before = water.Stored();
        writer.Write(name, new(name, location, values.ToArray()));
        water.BookSource(water.Stored() - before);
        solver.Restart(Time);
        stepper.ForgetRates();
    }

    public void Sample(string name, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> values) =>
        reader.Sample(name, locator ??= new(Mesh), x, y, values);

    /// <summary>Into the mesh (m³/s), through every boundary of that name.</summary>
    public double Discharge(string name) => boundaries.Named(name).Sum(boundary => boundary.Inflow);

    public void SetBoundary(string name, string forcingJson)
    {
        var named = boundaries.Named(name);
        if (named.Length > 1)
        {
            throw new InputException($"{named.Length} boundaries are called '{name}'. Give each its own name.");
        }

        named[0].Forcing = BoundarySettings.ReadForcing(Setting.Parse(forcingJson, "value"));
    }

    public Budget Budget(string name) => name == "water" ? water.Read() : throw Names.Unknown("budget", name, ["water"]);

    /// <summary>A count of the work done since the start.</summary>
    public long Count(string name) => name switch
    {
        "steps" => Steps,
        "retries" => stepper.Retries,
        "passes" => solver.Passes,
        "momentum_iterations" => solver.MomentumIterations,
        "surface_iterations" => solver.SurfaceIterations,
        _ => throw Names.Unknown("count", name, ["steps", "retries", "passes", "momentum_iterations", "surface_iterations"]),
    };

    public void Dispose()
    {
        team.Dispose();
        pool.Dispose();
    }

    private OpenBoundary Open(BoundarySettings boundary, Field roughness)
    {
        var edges = BoundaryEdge.Along(flow, boundary.Side, boundary.FirstNode, boundary.LastNode);
        return boundary.Kind == BoundaryKind.Discharge
            ? new DischargeInlet(flow, boundary.Name, edges, boundary.Forcing, roughness)
            : new StageBoundary(flow, boundary.Name, edges, boundary.Forcing);
    }
}
