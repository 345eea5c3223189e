using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Momentum;
using Cche2d.Flow.Secondary;
using Cche2d.Flow.Sources;
using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Scalars;
using Cche2d.Sediment;
using Cche2d.Settings;
using Cche2d.Transport;

namespace Cche2d.Simulation;

/// <summary>All that the flow carries, as a step calls on it. A model that carries nothing pays nothing.</summary>
internal sealed class CarriedScalars
{
    private readonly BoundarySet boundaries;
    private readonly Func<Tracer> newTracer;
    private WaterMovement? water;

    public CarriedScalars(
        FlowFields flow,
        FieldPool pool,
        Sweep sweep,
        FlowSolver solver,
        BoundarySet boundaries,
        VelocityGradient gradient,
        Lazy<ScalarAssembly> transport,
        ModelSettings settings
    )
    {
        this.boundaries = boundaries;
        newTracer = () =>
        {
            settings.Stored.KeepTracer();
            return new(flow, pool, sweep, Water(), settings.Tracer?.Options ?? new());
        };
        if (settings.SecondaryFlow is var (lags, dispersion))
        {
            Spiral = new SpiralFlow(
                flow,
                pool,
                sweep,
                transport.Value,
                new Curvature(
                    flow,
                    pool,
                    sweep,
                    gradient,
                    settings.Sediment?.Options.BedLoad?.Curvature ?? CurvatureSource.Streamlines
                ),
                lags
            );
            flow.Dispersion =
                dispersion > 0
                    ? new Dispersion(
                        flow,
                        pool,
                        sweep,
                        Spiral.Remembered,
                        boundaries.MeasureWallDistance(pool.Allocate()),
                        dispersion
                    )
                    : null;
        }

        Sediment = settings.Sediment is not { } sediment
            ? null
            : new SedimentTransport(
                new SedimentSite(flow, pool, sweep, solver, boundaries, gradient, transport, Water),
                Spiral,
                sediment.Options,
                sediment.Grading?.Options
            );
        Tracer = settings.Tracer is null ? null : newTracer();
        CheckLoads(flow.Sources?.Named ?? []);

        WaterMovement Water() =>
            water ??= new WaterMovement(flow, pool, sweep, solver, boundaries, settings.Transport);
    }

    /// <summary>Null unless the flow itself has a secondary flow.</summary>
    public SpiralFlow? Spiral { get; }

    public SedimentTransport? Sediment { get; }

    public Tracer? Tracer { get; private set; }

    public IEnumerable<Ledger> Ledgers => (Sediment?.Ledgers ?? []).Append(Tracer?.Ledger).OfType<Ledger>();

    public IEnumerable<CarriedScalar> Scalars =>
        (Sediment?.Classes ?? [])
            .Select(size => size.Suspension?.Scalar)
            .Append(Tracer?.Scalar)
            .OfType<CarriedScalar>();

    /// <summary>Any model carries a tracer from the moment that it is given one.</summary>
    public Tracer StartTracer() => Tracer ??= newTracer();

    /// <summary>Refuses a load that the model cannot carry.</summary>
    public void Admit(Load load, string path)
    {
        if (load == Load.Tracer)
        {
            StartTracer();
        }
        else if (
            load == Load.BedLoad ? Sediment?.Options.BedLoad is null : Sediment?.Options.Suspension is null
        )
        {
            throw new InputException(
                $"{path} is given, but the model has no sediment with {(load == Load.BedLoad ? "a bed_load formula" : "suspended=True")}."
            )
            {
                Setting = path,
            };
        }
    }

    /// <summary>The latest time, up to <paramref name="end"/>, that a step can reach without passing the bed's start or a bend in its supply.</summary>
    public double Reach(double start, double end) =>
        Sediment is null ? end : boundaries.Reach(Load.BedLoad, start, Sediment.Clock.Reach(start, end));

    /// <summary>Comes after the flow's step is found to stand, and before it is accepted.</summary>
    public void Measure(StepPlan plan) => water?.Measure(plan);

    /// <param name="courant">The most cells that the water crossed.</param>
    public void Advance(StepPlan plan, bool isSteady, double courant)
    {
        Tracer?.Advance(plan, isSteady);
        Sediment?.Advance(plan, isSteady);

        // The spiral assembles a transport of its own, over the mean fluxes that the scalars move on.
        Spiral?.Advance(courant);
    }

    public void Visit(IStateVisitor visitor)
    {
        Spiral?.Visit(visitor, "spiral");
        Sediment?.Visit(visitor);
        Tracer?.Visit(visitor);
    }

    private void CheckLoads(Source[] sources)
    {
        var owners = boundaries
            .Open.ToArray()
            .Select((boundary, n) => ($"boundaries[{n}]", boundary.Loads))
            .Concat(sources.Select((source, n) => ($"sources[{n}]", source.Loads)));
        foreach (var (path, loads) in owners)
        {
            foreach (var load in Enum.GetValues<Load>().Where(load => loads[(int)load] is not null))
            {
                Admit(load, $"{path}.{BoundarySettings.LoadKeys[(int)load]}");
            }
        }
    }
}
