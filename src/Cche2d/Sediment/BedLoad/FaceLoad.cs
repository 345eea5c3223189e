using Cche2d.Meshes;
using Cche2d.Sediment.BedChange;
using Cche2d.Transport;

namespace Cche2d.Sediment.BedLoad;

/// <summary>
/// The bed load through one family of faces (m³/s of solids): what the flow carries, less what gravity spreads.
/// The cells cannot feel a chequerboard in the bed, nor can the nodes' slopes, so compact terms damp it.
/// </summary>
/// <param name="time">Δt / (1 − p), on the bed's clock (s).</param>
internal readonly struct FaceLoad(
    LoadCapacity load,
    BedRelief relief,
    Submergence submergence,
    Faces faces,
    double time
) : IKernel
{
    /// <summary>
    /// The most of a face's missed rise that k₁ moves from node to node in a step. A chequerboard has four
    /// faces to a node, so this fits in what the other terms leave of the explicit limit.
    /// </summary>
    private const double MostLevelled = 0.05;

    [MethodImpl(AggressiveInlining)]
    public void Apply(nint k)
    {
        var (x, y) = faces.Normal(k);
        Wide celerity = Max(
            Abs(Across(load.Celerity, k, x, y)),
            Abs(Across(load.Celerity, k + faces.Step, x, y))
        );
        Wide carried = Carried(k, x, y, celerity);
        faces.Flux[k] = (relief.PerArea[k] > 0) & (carried - Spread(k, carried) - Damped(k, celerity));
    }

    [MethodImpl(AggressiveInlining)]
    private static Wide Across(VectorField vector, nint node, Wide x, Wide y) =>
        vector.X[node] * x + vector.Y[node] * y;

    /// <summary>It is taken from upwind of its own direction, within the MUBS bound.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Carried(nint k, Wide x, Wide y, Wide celerity)
    {
        nint step = faces.Step;
        nint far = k + step;
        Wide here = Across(load.Carried, k, x, y);
        Wide there = Across(load.Carried, far, x, y);
        Wide stepBefore = (relief.PerArea[k - step] > 0) & (here - Across(load.Carried, k - step, x, y));
        Wide stepAfter = (relief.PerArea[far] > 0) & (Across(load.Carried, far + step, x, y) - there);

        Wide forwards = here + there > 0;
        Wide behind = Select(forwards, stepBefore, stepAfter);
        Wide centring = Positive(1 - time * celerity * relief.PerArea[k]);
        Wide increment = centring * MubsQuick.Increment(behind, there - here, default);
        Wide carried = Select(forwards, here + increment, there - increment);
        return carried * submergence.Climbing(k, far, forwards);
    }

    /// <summary>
    /// The harmonic mean vanishes with either node's load. Yet grains roll down from the higher node even into
    /// water that moves none, and then the face has the plain mean. And grains that are carried up into such
    /// water feel the slope as the lower node does, which can stop them but not turn them back.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Spread(nint k, Wide carried)
    {
        Wide near = load.Spreading[k];
        Wide far = load.Spreading[k + faces.Step];
        Wide climb = relief.Climb[k];
        Wide harmonic = 2 * near * far / (near + far + Tiny);
        Wide ofHigher = Select(climb > 0, far, near);
        Wide ofLower = Select(climb > 0, near, far);
        Wide spreading = Max(harmonic, 0.5 * ofHigher);
        Wide heldBack = Positive(ofLower - ofHigher - spreading) * climb;
        return spreading * climb + Mubs.Bound(heldBack, carried, carried);
    }

    /// <summary>
    /// Upwinding of the bed's own roughness, and what k₁ makes of the slope at the face itself. Bed waves in
    /// thin water do not shorten the step, so they count only as fast as it can bear.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Damped(nint k, Wide celerity)
    {
        Wide nodeInAStep = 1 / (time * relief.PerArea[k] + Tiny);
        Wide byDepth = 0.5 * Min(celerity, BedRates.WaveCourant * nodeInAStep);
        Wide byThreshold = Min(0.5 * celerity * relief.Leverage[k], MostLevelled * nodeInAStep);
        return byDepth * relief.Roughness[k] + byThreshold * relief.MissedRise[k];
    }
}
