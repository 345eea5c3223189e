using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Friction;
using Cche2d.Flow.Momentum;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Settings;
using Cche2d.Simulation.Fields;
using Cche2d.Simulation.Stepping;
using Cche2d.Transport;
using Cche2d.Turbulence;

namespace Cche2d.Simulation;

/// <summary>Builds and owns what a model is made of, as its settings say.</summary>
internal sealed class ModelParts : IDisposable
{
    private readonly FieldPool pool;
    private readonly WorkerTeam team;
    private PointLocator? locator;

    /// <param name="isResumed">Whether a stored state will be loaded, and <see cref="Resume"/> called.</param>
    public ModelParts(Mesh mesh, ModelSettings settings, bool isResumed = false)
    {
        Mesh = mesh;
        Settings = settings;
        Warnings = settings.Warnings;
        pool = new FieldPool(new Layout(mesh.Rows, mesh.Columns), settings.SharesTemporaries);
        team = new WorkerTeam(
            settings.Threads ?? Math.Min(Cores.Automatic, ModelSettings.MaxThreads),
            givesWay: settings.Threads is null
        );
        try
        {
            Sweep = new Sweep(new Region(Layout), team);
            Flow = new FlowFields(new Geometry(mesh, pool), pool, settings.Constants)
            {
                Vegetation = settings.Vegetation is { } stems
                    ? new Vegetation(pool, stems.DragCoefficient)
                    : null,
            };
            settings.Vegetation?.Plant(Flow.Vegetation!, Flow.Geometry);
            BedFriction friction = settings.Friction.IsLogLaw
                ? new LogLaw(Flow, pool.Allocate())
                : new Manning(Flow, pool.Allocate());
            Writer = new FieldWriter(Flow, friction);
            Writer.Write("roughness", settings.Friction.Roughness);
            Writer.Write("depth", MeshValues.Uniform("depth", mesh, Location.Cells, 0));
            Writer.WriteInitialState(settings);

            CloseDikes();
            Boundaries = new BoundarySet(
                Flow,
                [.. settings.Boundaries.Select(boundary => boundary.Open(Flow, friction))],
                settings.Walls
            );
            ForcingSet = new ForcingSet(this, pool);
            var transport = new Lazy<ScalarAssembly>(() =>
                new ScalarAssembly(
                    Flow.Geometry,
                    pool,
                    Sweep,
                    Flow.NodeDepth,
                    settings.Transport,
                    TransportLifetimes.Scalar
                )
            );
            var gradient = new VelocityGradient(Flow, pool, Sweep);
            var closure = NewClosure(settings.Turbulence, transport, gradient);
            Solver = new FlowSolver(
                Flow,
                pool,
                Sweep,
                Boundaries,
                friction,
                gradient,
                closure,
                settings.Transport
            );
            Solver.Restart(0);

            CarriedScalars = new CarriedScalars(
                Flow,
                pool,
                Sweep,
                Solver,
                Boundaries,
                gradient,
                transport,
                settings
            );
            ScalarWriter = new ScalarWriter(Flow.Geometry, CarriedScalars);
            Reader = new FieldReader(Flow, pool, Solver, friction, closure as KEpsilon, CarriedScalars, () =>
                Stepper!.Time
            );
            Water = new Ledger("water", () => Flow.Geometry.Total(Flow.Geometry.CellArea, Flow.Now.Depth));
            Stepper = new Stepper(
                Flow,
                Solver,
                Boundaries,
                Water,
                CarriedScalars,
                Sweep,
                settings.TimeStep,
                settings.Theta
            );
            if (!isResumed)
            {
                ForcingSet.WriteInitialFields(_ => true);
                StartSediment();
                ScalarWriter.WriteInitialTracer(settings);
                CarriedScalars.Tracer?.Ledger.Open();
                PutStillWaterToSleep();
            }

            Monitors = new Monitors(Reader, settings.Monitors, () => Locator);
            Monitors.Record(0);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Mesh Mesh { get; }

    public ModelSettings Settings { get; }

    public Layout Layout => pool.Layout;

    public Sweep Sweep { get; }

    public FlowFields Flow { get; }

    public BoundarySet Boundaries { get; }

    public FlowSolver Solver { get; }

    public FieldReader Reader { get; }

    public FieldWriter Writer { get; }

    public ScalarWriter ScalarWriter { get; }

    public ForcingSet ForcingSet { get; }

    public CarriedScalars CarriedScalars { get; }

    public Ledger Water { get; }

    public Ledger[] Ledgers => [Water, .. CarriedScalars.Ledgers];

    /// <summary>What the user should know, though the model can go on. Each is given once.</summary>
    public List<string> Warnings { get; }

    public Stepper Stepper { get; }

    public Monitors Monitors { get; }

    public PointLocator Locator => locator ??= new PointLocator(Mesh);

    public void Visit(IStateVisitor visitor)
    {
        Solver.Visit(visitor);
        Stepper.Visit(visitor);
        Water.Visit(visitor);
        Monitors.Visit(visitor);
        CarriedScalars.Visit(visitor);
    }

    /// <summary>Makes a change to the state from outside, and books what it adds.</summary>
    /// <param name="movesWater">False if the flow cannot feel it.</param>
    public void Change(Action change, bool movesWater = true)
    {
        var before = Ledgers.ToDictionary(ledger => ledger, ledger => ledger.Stored());
        change();
        CarriedScalars.Sediment?.TakeUpBed();
        Array.ForEach(Ledgers, ledger =>
            ledger.BookOwnSource(ledger.Stored() - before.GetValueOrDefault(ledger))
        );
        if (movesWater)
        {
            Solver.Restart(Stepper.Time);
            Stepper.ForgetRates();
            PutStillWaterToSleep();
        }
    }

    /// <summary>Completes a state that was loaded, and its bed spread, under settings of which these keys were replaced.</summary>
    public void Resume(IReadOnlySet<string> changed)
    {
        Boundaries.PlaceGhosts();
        ForcingSet.WriteInitialFields(changed.Contains);
        if (changed.Contains("sediment"))
        {
            StartSediment();
        }

        Change(() => ScalarWriter.WriteInitialTracer(Settings), movesWater: false);
        if (changed.Except(["threads", "monitors", "tracer", "run", "bmi"]).Any())
        {
            Solver.SealWalls();
            Change(() => Writer.WriteInitialState(Settings));
        }

        if (changed.Contains("monitors"))
        {
            Monitors.Clear();
            Monitors.Record(Stepper.Time);
        }
    }

    /// <summary>Starts the budgets, the greatest depths and the monitors' records from the present state.</summary>
    public void ForgetHistory()
    {
        Array.ForEach(Ledgers, ledger => ledger.Open());
        ForcingSet.ForgetVolumes();
        Solver.ForgetMaxDepth();
        Monitors.Clear();
        Monitors.Record(Stepper.Time);
    }

    public void Dispose()
    {
        team.Dispose();
        pool.Dispose();
    }

    private void PutStillWaterToSleep()
    {
        if (
            CarriedScalars.Sediment is null
            && Settings.SecondaryFlow is null
            && Settings.Tracer?.Options is null or { Decay: 0, Diffusivity: null }
        )
        {
            Solver.PutStillWaterToSleep();
        }
    }

    private void StartSediment()
    {
        if (Settings.Sediment is { } sediment)
        {
            CarriedScalars.Sediment!.Bed.Restart();
            ScalarWriter.WriteHardBed(sediment.HardBed);
            Solver.Diagnose();
            ScalarWriter.WriteGrading(sediment.Grading);
            Array.ForEach(CarriedScalars.Sediment.Ledgers, ledger => ledger.Open());
            Warnings.AddRange(
                sediment.Warnings(
                    Settings.Friction.IsLogLaw || Settings.Friction.Roughness.Values.Any(n => n > 0)
                )
            );
        }
    }

    private void CloseDikes()
    {
        foreach (var (row, column, alongRow) in Settings.DikeEdges)
        {
            (alongRow ? Flow.Geometry.Eta : Flow.Geometry.Xi).Close(Layout.Index(row, column));
        }
    }

    private Closure? NewClosure(
        TurbulenceSettings turbulence,
        Lazy<ScalarAssembly> transport,
        VelocityGradient gradient
    ) =>
        turbulence.Kind switch
        {
            ClosureKind.Parabolic => new Parabolic(
                Flow,
                Sweep,
                Boundaries.MeasureWallDistance(pool.Allocate()),
                turbulence.Value
            ),
            ClosureKind.MixingLength => new MixingLength(
                Flow,
                Sweep,
                gradient,
                Boundaries.MeasureWallDistance(pool.Allocate())
            ),
            ClosureKind.KEpsilon => new KEpsilon(
                Flow,
                pool,
                Sweep,
                transport.Value,
                gradient,
                new KEpsilonBoundaries(Flow, Boundaries, turbulence.Inlet)
            ),
            ClosureKind.Constant => new ConstantViscosity(Flow, Sweep, turbulence.Value),
            _ => null,
        };
}
