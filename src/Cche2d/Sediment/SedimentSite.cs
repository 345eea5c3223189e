using Cche2d.Flow;
using Cche2d.Flow.Boundaries;
using Cche2d.Flow.Momentum;
using Cche2d.Flow.State;
using Cche2d.Scalars;
using Cche2d.Transport;

namespace Cche2d.Sediment;

/// <summary>The parts of a model that sediment works with.</summary>
/// <param name="Water">Made only if there is suspended load.</param>
internal sealed record SedimentSite(
    FlowFields Flow,
    FieldPool Pool,
    Sweep Sweep,
    FlowSolver Solver,
    BoundarySet Boundaries,
    VelocityGradient Gradient,
    Lazy<ScalarAssembly> Transport,
    Lazy<WaterMovement> Water
);
