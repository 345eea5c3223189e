using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>
/// Adds inertia, the surface slope, the Coriolis force, friction and the processes' forces to transport.
/// </summary>
internal readonly struct NodeForces(FlowFields flow, MomentumTerms terms, StepPlan plan) : IKernel
{
    /// <summary>
    /// Relaxation is at most this many times friction. Where that is weak, it would feed waves, and let a steady run
    /// settle on a state that really sheds eddies.
    /// </summary>
    private const double MostRelaxation = 30;

    private readonly double rate = 1 / plan.ImplicitTime;
    private readonly double explicitTime = plan.ExplicitTime;
    private readonly double relaxation = plan.Relaxation;
    private readonly bool relaxesRapids = plan.RelaxesRapids;
    private readonly TransportAssembly transport = terms.Transport;
    private readonly Field centre = terms.Transport.Matrix.Centre;
    private readonly VectorField residual = terms.Transport.Residual;
    private readonly VectorField? addedAcceleration = terms.Acceleration;
    private readonly Field? addedDrag = terms.Drag;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        Wide wet = flow.NodeDepth[k] > 0;
        Wide volume = flow.NodeDepth[k] * flow.Geometry.NodeArea[k];
        Wide u = flow.Now.Velocity.X[k];
        Wide v = flow.Now.Velocity.Y[k];
        Wide speed = Hypot(u, v);
        var (baseU, baseV) = Extrapolation.BaseVelocity(flow, explicitTime, k);

        // The deceleration by all but friction (m/s²).
        Wide decelerationX = flow.Gravity * flow.Slope.X[k] - flow.Coriolis * v;
        Wide decelerationY = flow.Gravity * flow.Slope.Y[k] + flow.Coriolis * u;
        if (addedAcceleration is { } acceleration)
        {
            decelerationX -= acceleration.X[k];
            decelerationY -= acceleration.Y[k];
        }

        Wide drag = addedDrag is { } added ? flow.Drag[k] + added[k] : flow.Drag[k];
        Wide inertia = rate * flow.BaseVolume[k];

        // Newton's 2 Drag |U| is zero at rest, and would let thin water leap. So friction is
        // linearised by the secant to the speed that it alone would allow, when that is higher.
        Wide drive = Hypot(rate * baseU - decelerationX, rate * baseV - decelerationY);
        Wide allowedSpeed = 2 * drive / (rate + Sqrt(rate * rate + 4 * drag * drive));
        Wide friction = drag * (speed + Max(speed, allowedSpeed));

        var element = flow.Geometry.Element;
        Wide alongXi = u * element.XiGradient.X[k] + v * element.XiGradient.Y[k];
        Wide alongEta = u * element.EtaGradient.X[k] + v * element.EtaGradient.Y[k];
        Wide crossingRate = Abs(alongXi) + Abs(alongEta);
        Wide pseudoRate = Min(Relaxation(speed, k) * crossingRate, MostRelaxation * friction);
        Wide implied = volume * crossingRate;
        Wide blocked = BlockedFlow(implied, alongXi, alongEta, k);

        // Its derivative, with the faces' discharge held: a choked edge passes no more however fast the node is.
        Wide blocking = blocked + ((blocked > 0) & implied);
        Wide resistance = volume * drag * speed + blocked;
        Wide lossX = volume * decelerationX + resistance * u;
        Wide lossY = volume * decelerationY + resistance * v;
        residual.X[k] = wet & (residual.X[k] + inertia * (baseU - u) - lossX);
        residual.Y[k] = wet & (residual.Y[k] + inertia * (baseV - v) - lossY);
        centre[k] =
            wet & (Max(inertia + centre[k], rate * volume) + volume * (friction + pseudoRate) + blocking);
        // The correction takes water that has leapt back towards the speed that it had, along that secant.
        Wide calmSpeed = Min(speed, Hypot(baseU, baseV));
        flow.Response[k] = wet & (1 / (rate + pseudoRate + drag * (allowedSpeed + calmSpeed)));
        flow.Damping[k] = transport.Exchange(k) / (volume + Tiny) + 2 * drag * speed;
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Relaxation(Wide speed, nint k) =>
        relaxesRapids
            ? relaxation + Min(Square(speed) / (flow.Gravity * flow.NodeDepth[k] + Tiny), 1)
            : new Wide(relaxation);

    /// <summary>
    /// The discharge that a node's velocity implies, beyond twice what its faces carry that way (m³/s). It is
    /// 0 where the mesh resolves the flow. On a rough bank it is water that runs into the ground and loses
    /// its momentum, which a dip in one cell's surface would otherwise drive up without limit.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide BlockedFlow(Wide implied, Wide alongXi, Wide alongEta, nint k)
    {
        Wide weighted =
            Carried(transport.Xi, flow.Xi, alongXi, k) + Carried(transport.Eta, flow.Eta, alongEta, k);
        Wide carried = weighted / (Max(Abs(alongXi), Abs(alongEta)) + Tiny);
        return Positive(implied - 2 * carried);
    }

    /// <summary>
    /// The larger discharge through a node's two faces along its crossing rate, times that rate.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Carried(Faces faces, EdgeFlow family, Wide crossingRate, nint k)
    {
        // Advection's own faces carry nothing along a channel that is narrower than a cell.
        var ofWater = new FaceFlux(faces, family.Flux, flow.Geometry.CellArea);
        Wide before = flow.Subgrid is null ? faces.Flux[k - faces.Step] : ofWater.At(k - faces.Step);
        Wide after = flow.Subgrid is null ? faces.Flux[k] : ofWater.At(k);
        return Positive(Max(crossingRate * before, crossingRate * after));
    }
}
