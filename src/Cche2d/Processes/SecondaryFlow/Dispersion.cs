using Cche2d.Flow.Momentum;
using Cche2d.Flow.Secondary;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Processes.SecondaryFlow;

/// <summary>
/// The spiral takes fast water at the surface outwards, and slow water at the bed inwards. That stress acts
/// as a discharge w = β h² |U| κ towards the outer bank which carries momentum but no water: the force is
/// −∇·(w U). β = 5 α − 15.6 α² + 37.5 α³ is Kalkwijk and Booij's (1986).
/// </summary>
internal sealed class Dispersion(
    FlowFields flow,
    FieldPool pool,
    Field curvature,
    Field wallDistance,
    double factor
)
{
    /// <summary>The theory is of gentle bends, so h κ counts up to this.</summary>
    private const double MostBend = 0.1;

    /// <summary>The spiral turns over, and its stress fades, within this many depths of a wall.</summary>
    private const double WallDepths = 2;

    private readonly FlowFields flow = flow;
    private readonly VectorField outwardFlux = new(pool.Scratch(), pool.Scratch());

    public void AddTo(MomentumTerms terms)
    {
        terms.AddPreparation(new OutwardFlux(this, curvature, wallDistance, factor));
        terms.AddToFaces(new Carry(this, terms.Transport.Xi));
        terms.AddToFaces(new Carry(this, terms.Transport.Eta));
        terms.AddToResidual(new Gather(this, terms.Transport));
    }

    /// <summary>Through face k (m³/s).</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Through(Faces faces, nint k)
    {
        var (x, y) = faces.Normal(k);
        nint far = k + faces.Step;
        Wide isOpen = (flow.NodeDepth[k] > 0) & (flow.NodeDepth[far] > 0);
        Wide sumX = outwardFlux.X[k] + outwardFlux.X[far];
        Wide sumY = outwardFlux.Y[k] + outwardFlux.Y[far];
        return isOpen & (0.5 * (sumX * x + sumY * y));
    }

    /// <summary>Joins w to the water's own fluxes, so that it is upwinded and implicit too.</summary>
    private readonly struct Carry(Dispersion dispersion, Faces faces) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => faces.Flux[k] += dispersion.Through(faces, k);
    }

    /// <summary>
    /// Transport takes its fluxes to conserve water. This adds the −U ∇·w by which w does not.
    /// </summary>
    private readonly struct Gather(Dispersion dispersion, TransportAssembly transport) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var xi = transport.Xi;
            var eta = transport.Eta;
            var velocity = dispersion.flow.Now.Velocity;
            var outflow =
                (dispersion.Through(xi, k) - dispersion.Through(xi, k - 1))
                + (dispersion.Through(eta, k) - dispersion.Through(eta, k - eta.Step));
            transport.Residual.X[k] -= outflow * velocity.X[k];
            transport.Residual.Y[k] -= outflow * velocity.Y[k];
            transport.Matrix.Centre[k] += Abs(outflow);
        }
    }

    /// <summary>w = β h² κ (v, −u), faded near walls.</summary>
    private readonly struct OutwardFlux(
        Dispersion dispersion,
        Field curvature,
        Field wallDistance,
        double factor
    ) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var flow = dispersion.flow;
            Wide depth = flow.NodeDepth[k];
            Wide alpha = SpiralFlow.Alpha(flow, k);
            Wide fade = Min(wallDistance[k] / (WallDepths * depth + Tiny), 1);
            Wide beta = factor * alpha * (5 - alpha * (15.6 - 37.5 * alpha));
            Wide bend = Min(Max(depth * curvature[k], -MostBend), MostBend);
            Wide strength = beta * fade * depth * bend;
            dispersion.outwardFlux.X[k] = strength * flow.Now.Velocity.Y[k];
            dispersion.outwardFlux.Y[k] = -strength * flow.Now.Velocity.X[k];
        }
    }
}
