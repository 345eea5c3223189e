using Cche2d.Flow.State;
using Cche2d.Transport;

namespace Cche2d.Flow.Momentum;

/// <summary>
/// Defers what the face values of u and v carry beyond the upwind ones. The scheme's bound guards fronts. But a
/// mesh line that runs across a river meets only the profile that its depths give it. Upwinding that would mix
/// the river as a viscosity of about U Δ/4 does: it would blunt the fastest thread, and raise the level. So
/// there the bound yields to Fromm's scheme, the mean of the slopes behind and ahead.
/// </summary>
/// <param name="ofU">The faces, with what they defer of u.</param>
/// <param name="ofV">The same faces, with what they defer of v.</param>
/// <param name="keepsShear">False keeps the bound everywhere, as in the report.</param>
internal readonly struct MomentumAdvection<TScheme>(FlowFields flow, Faces ofU, Faces ofV, bool keepsShear)
    : IKernel
    where TScheme : struct, IAdvection
{
    /// <summary>
    /// Where the bed varies by less than this share of the depth, shear is not of its making, and may be a sharp
    /// front.
    /// </summary>
    private const double Uneven = 0.01;

    private readonly double mostFreed = keepsShear ? 1 : 0;
    private readonly double perGravity = 1 / flow.Gravity;

    /// <summary>On sub-grid terrain the nodes' own bed means nothing, and their depths show its shape.</summary>
    private readonly Field relief = flow.Subgrid is null ? flow.Geometry.NodeBed : flow.NodeDepth;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        var weights = Weigh(k);
        ofU.Deferred[k] = Deferred(flow.Now.Velocity.X, weights, k);
        ofV.Deferred[k] = Deferred(flow.Now.Velocity.Y, weights, k);
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Deferred(Field phi, Weights weights, nint k)
    {
        var (behind, ahead) = ofU.Differences(phi, k);
        Wide bounded = TScheme.Increment(behind, ahead, ofU.Peclet(k));
        return weights.Bounded * bounded + weights.Central * ahead + weights.Curved * (behind - ahead);
    }

    /// <summary>
    /// The bounded part fades as in <see cref="Faces.SmoothFlux"/>. The freed one fades only with a depth that is
    /// under a quarter of the deepest, so it reaches up a bank. An inlet centres the faces that leave it itself.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Weights Weigh(nint k)
    {
        Wide flux = Abs(ofU.Flux[k]);
        Wide near = flow.NodeDepth[k];
        Wide far = flow.NodeDepth[k + ofU.Step];
        Wide upstream = ofU.BeforeUpwind(flow.NodeDepth, k);
        Wide perDeepest = 1 / (Max(Max(near, far), upstream) + Tiny);
        Wide evenness = perDeepest * Min(Min(near, far), upstream);
        var (behind, ahead) = ofU.Differences(relief, k);
        Wide unevenness = Min((Abs(behind) + Abs(ahead)) * perDeepest * (1 / Uneven), mostFreed);
        Wide isInner = ofU.BeforeUpwind(flow.Geometry.NodeArea, k) > 0;
        Wide wetness = isInner & Min(4 * perDeepest * Min(near, far), 1);
        Wide freed = unevenness * wetness * Crosswise(k, perDeepest);
        return new Weights(
            Bounded: flux * (1 - freed) * Mubs.Smoothness(evenness),
            Central: flux * freed * 0.5,
            Curved: flux * freed * Min(perDeepest * upstream, 0.25)
        );
    }

    /// <summary>
    /// 2 sin²θ up to 1, where the flow crosses the line of the face's two nodes at θ. It fades as 1 − Fr⁴, since
    /// the jumps in rapids stand at any angle.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Crosswise(nint k, Wide perDepth)
    {
        Wide u = 0.5 * (flow.Now.Velocity.X[k] + flow.Now.Velocity.X[k + ofU.Step]);
        Wide v = 0.5 * (flow.Now.Velocity.Y[k] + flow.Now.Velocity.Y[k + ofU.Step]);
        var side = ofU.Edges.Normal;
        Wide across = Square(u * side.X[k] + v * side.Y[k]);
        Wide along = Square(u * side.Y[k] - v * side.X[k]);
        Wide squaredFroude = Min((u * u + v * v) * perDepth * perGravity, 1);
        return Min(2 * across / (across + along + Tiny), 1) * (1 - Square(squaredFroude));
    }

    /// <summary>What multiplies the scheme's increment, the step ahead, and the curvature (m³/s).</summary>
    private readonly record struct Weights(Wide Bounded, Wide Central, Wide Curved);
}
