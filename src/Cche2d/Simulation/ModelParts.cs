using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Friction;
using Cche2d.Meshes;
using Cche2d.Simulation.Fields;
using Cche2d.Simulation.Settings;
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

    public ModelParts(Mesh mesh, ModelSettings settings)
    {
        (Mesh, Settings) = (mesh, settings);
        pool = new(new(mesh.Rows, mesh.Columns));
        team = new(settings.Threads);
        try
        {
            Sweep = new(new(Layout), team);
            Flow = new(new(mesh, pool), pool, settings.Constants);
            BedFriction friction = settings.Friction.IsLogLaw ? new LogLaw(Flow, pool.Allocate()) : new Manning(Flow, pool.Allocate());
            Writer = new(Flow, friction);
            Writer.Write("roughness", settings.Friction.Roughness);
            Writer.Write("depth", MeshValues.Uniform("depth", mesh, Location.Cells, 0));
            Writer.WriteInitialState(settings);

            CloseDikes();
            Boundaries = new(Flow, [.. settings.Boundaries.Select(boundary => boundary.Open(Flow, friction))], settings.Walls);
            var transport = new TransportAssembly(Flow.Geometry, pool, Sweep, Flow.NodeDepth, settings.Advection, settings.AlwaysSip);
            var gradient = new VelocityGradient(Flow, pool, Sweep);
            var closure = NewClosure(settings.Turbulence, transport, gradient);
            Solver = new(Flow, pool, Sweep, Boundaries, friction, transport, gradient, closure, settings.AlwaysSip);
            Solver.Restart(0);

            Reader = new(Flow, Solver, friction, closure as KEpsilon);
            Water = new(Flow);
            Stepper = new(Flow, Solver, Boundaries, Water, Sweep, settings.TimeStep, settings.Theta);
            Monitors = new(Reader, settings.Monitors, () => Locator);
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

    public WaterBudget Water { get; }

    public Stepper Stepper { get; }

    public Monitors Monitors { get; }

    public PointLocator Locator => locator ??= new(Mesh);

    public void Visit(IStateVisitor visitor)
    {
        Solver.Visit(visitor);
        Stepper.Visit(visitor);
        Water.Visit(visitor);
        Monitors.Visit(visitor);
    }

    /// <summary>Makes a change to the state from outside, and books the water that it adds.</summary>
    public void Change(Action change)
    {
        double before = Water.Stored();
        change();
        Water.BookSource(Water.Stored() - before);
        Solver.Restart(Stepper.Time);
        Stepper.ForgetRates();
    }

    /// <summary>Completes a state that was loaded under settings of which these keys were replaced.</summary>
    public void Resume(IReadOnlySet<string> changed)
    {
        Flow.Geometry.SpreadBed();
        Boundaries.PlaceGhosts();
        if (changed.Except(["threads", "monitors"]).Any())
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

    public void Dispose()
    {
        team.Dispose();
        pool.Dispose();
    }

    private void CloseDikes()
    {
        foreach (var (row, column, alongRow) in Settings.DikeEdges)
        {
            (alongRow ? Flow.Geometry.Eta : Flow.Geometry.Xi).Close(Layout.Index(row, column));
        }
    }

    private Closure? NewClosure(TurbulenceSettings turbulence, TransportAssembly transport, VelocityGradient gradient) => turbulence.Kind switch
    {
        ClosureKind.Parabolic => new Parabolic(Flow, Sweep, Boundaries.MeasureWallDistance(pool.Allocate()), turbulence.Value),
        ClosureKind.MixingLength => new MixingLength(Flow, Sweep, gradient, Boundaries.MeasureWallDistance(pool.Allocate())),
        ClosureKind.KEpsilon => new KEpsilon(Flow, pool, Sweep, transport, gradient, new(Flow, Boundaries, turbulence.Inlet)),
        ClosureKind.Constant => new ConstantViscosity(Flow, Sweep, turbulence.Value),
        _ => null,
    };
}
