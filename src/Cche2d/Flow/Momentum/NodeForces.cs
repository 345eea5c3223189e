using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>
/// Adds inertia, the surface slope, the Coriolis force, friction and the processes' forces to transport.
/// </summary>
/// <param name="rate">1/τ.</param>
internal readonly struct NodeForces(FlowFields flow, MomentumTerms terms, double rate) : IKernel
{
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
        Wide baseU = flow.BaseVelocity.X[k];
        Wide baseV = flow.BaseVelocity.Y[k];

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

        Wide lossX = volume * (decelerationX + drag * speed * u);
        Wide lossY = volume * (decelerationY + drag * speed * v);
        residual.X[k] = wet & (residual.X[k] + inertia * (baseU - u) - lossX);
        residual.Y[k] = wet & (residual.Y[k] + inertia * (baseV - v) - lossY);
        centre[k] = wet & (Max(inertia + centre[k], rate * volume) + volume * friction);
        flow.Response[k] = wet & (1 / (rate + friction));
        flow.Damping[k] = transport.Exchange(k) / (volume + Tiny) + 2 * drag * speed;
    }
}
