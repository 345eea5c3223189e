using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Transport;

namespace Cche2d.Sediment.BedLoad;

/// <summary>The bed's shape at one family of faces, which is the same for every size of grain.</summary>
/// <param name="slope">∇z by node.</param>
/// <param name="perRepose">How the threshold answers to a slope along the flow, ∂k₁/∂β₁ = 1/tan φ; or 0.</param>
internal sealed class BedRelief(
    FlowFields flow,
    FieldPool pool,
    Sweep sweep,
    Edges edges,
    VectorField slope,
    double perRepose
)
{
    /// <summary>1 over the larger of the two nodes' areas (1/m²); 0 unless the face joins two wet nodes.</summary>
    public readonly Field PerArea = pool.Temporary(Phase.BedLoad);

    /// <summary>The slope across the face, times its length (m).</summary>
    public readonly Field Climb = pool.Temporary(Phase.BedLoad);

    /// <summary>
    /// The step at the face that a smooth bed would not have (m). The water feels no more of it than its depth.
    /// </summary>
    public readonly Field Roughness = pool.Temporary(Phase.BedLoad);

    /// <summary>h/(Δs tan φ): how much more a step at the face acts through k₁ than through the depth.</summary>
    public readonly Field Leverage = pool.Temporary(Phase.BedLoad);

    /// <summary>The part of the face's rise that the slopes at its two nodes miss (m).</summary>
    public readonly Field MissedRise = pool.Temporary(Phase.BedLoad);

    private readonly Faces faces = new(edges, default, default, default);

    public void Update() => sweep.Run(new Kernel(this, flow, faces, slope, perRepose));

    private readonly struct Kernel(
        BedRelief relief,
        FlowFields flow,
        Faces faces,
        VectorField slope,
        double perRepose
    ) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var z = flow.Geometry.NodeBed;
            nint step = faces.Step;
            nint far = k + step;
            Wide area = Max(flow.Geometry.NodeArea[k], flow.Geometry.NodeArea[far]);
            relief.PerArea[k] = IsOpen(k) & (1 / (area + Tiny));

            Wide rise = z[far] - z[k];
            Wide slopeX = 0.5 * (slope.X[k] + slope.X[far]);
            Wide slopeY = 0.5 * (slope.Y[k] + slope.Y[far]);
            Wide riseBefore = Select(IsOpen(k - step), z[k] - z[k - step], rise);
            Wide riseAfter = Select(IsOpen(far), z[far + step] - z[far], rise);
            Wide nearIncrement = MubsQuick.Increment(riseBefore, rise, default);
            Wide farIncrement = MubsQuick.Increment(riseAfter, rise, default);
            Wide jump = rise - nearIncrement - farIncrement;

            // On a warped mesh even a plane has such jumps, so they count only as far as the bed leaves its
            // plane.
            var normal = faces.Edges.Normal;
            Wide planeRise = faces.Edges.Turn * (slopeY * normal.X[k] - slopeX * normal.Y[k]);
            Wide offPlane = rise - planeRise;
            Wide depth = Min(flow.NodeDepth[k], flow.NodeDepth[far]);
            Wide roughness = Mubs.Bound(jump, offPlane, offPlane);
            relief.Roughness[k] = Min(Max(roughness, -depth), depth);

            // On a smooth bed the two are equal. Beside a dry bank, which tilts the nodes' slopes, the jump is 0.
            relief.MissedRise[k] = Mubs.Bound(2 * jump, offPlane, offPlane);
            relief.Leverage[k] = perRepose * depth / (Hypot(normal.X[k], normal.Y[k]) + Tiny);

            var shape = faces.Shape(k);
            var (skewX, skewY) = faces.Skew(k, shape);
            relief.Climb[k] = shape * rise + slopeX * skewX + slopeY * skewY;
        }

        [MethodImpl(AggressiveInlining)]
        private Wide IsOpen(nint face) =>
            (flow.NodeDepth[face] > 0)
            & (flow.NodeDepth[face + faces.Step] > 0)
            & (Abs(faces.Edges.Span.X[face]) + Abs(faces.Edges.Span.Y[face]) > 0);
    }
}
