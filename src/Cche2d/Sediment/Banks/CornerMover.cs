using Cche2d.Meshes;
using Cche2d.Sediment.BedChange;
using Cche2d.Sediment.Graded;

namespace Cche2d.Sediment.Banks;

/// <summary>
/// A move of bed among the corners of each cell, each with the cell's quarter of its area, so that the volume
/// is kept. Thicknesses are in metres, and may depend on the bed at that node alone.
/// </summary>
internal interface ICornerMove
{
    Wide Given(nint cell, nint node);

    Wide Taken(nint cell, nint node);
}

/// <summary>
/// Carries out an <see cref="ICornerMove"/>. In a graded bed, what a cell's corners give is mixed before they
/// take it.
/// </summary>
internal sealed class CornerMover(Geometry geometry, FieldPool pool, MovingBed bed, Mixture? mixture)
{
    private readonly Geometry geometry = geometry;
    private readonly MovingBed bed = bed;
    private readonly Field mixed = mixture is null ? default : pool.Allocate();

    public void Apply<TMove>(TMove move)
        where TMove : struct, ICornerMove
    {
        if (mixture is { Layers: var layers })
        {
            bed.Moving.Run(new Loosen<TMove>(this, move, layers));
            for (int size = 0; size < layers.Active.Length; size++)
            {
                bed.Moving.Run(new Mix<TMove>(this, move, layers.Fractions[size]));
                bed.Moving.Run(new MoveSize<TMove>(this, move, layers.Fractions[size], layers.Active[size]));
            }
        }

        bed.Moving.Run(new MoveBed<TMove>(this, move, mixture?.Layers));
    }

    /// <summary>A quarter of what the cells round node k bring it, over its own area.</summary>
    [MethodImpl(AggressiveInlining)]
    private Wide Gather<TPart>(TPart part, nint k)
        where TPart : struct, IPart
    {
        var area = geometry.CellArea;
        nint below = k - geometry.Stride;
        var sum =
            (area[k] * part.Of(k, k) + area[below - 1] * part.Of(below - 1, k))
            + (area[k - 1] * part.Of(k - 1, k) + area[below] * part.Of(below, k));
        return 0.25 * sum / (geometry.NodeArea[k] + Tiny);
    }

    private interface IPart
    {
        Wide Of(nint cell, nint node);
    }

    /// <summary>Deepens the active layer until it holds all that the node gives.</summary>
    private readonly struct Loosen<TMove>(CornerMover mover, TMove move, Stratigraphy layers) : IKernel, IPart
        where TMove : struct, ICornerMove
    {
        public void Apply(nint k) => layers.Settle(k, mover.Gather(this, k));

        [MethodImpl(AggressiveInlining)]
        public Wide Of(nint cell, nint node) => move.Given(cell, node);
    }

    /// <summary>One size's fraction of all that a cell's corners give.</summary>
    private readonly struct Mix<TMove>(CornerMover mover, TMove move, Field fraction) : IKernel
        where TMove : struct, ICornerMove
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            nint above = k + mover.geometry.Stride;
            Wide southWest = move.Given(k, k);
            Wide southEast = move.Given(k, k + 1);
            Wide northWest = move.Given(k, above);
            Wide northEast = move.Given(k, above + 1);
            Wide ofSize =
                southWest * fraction[k]
                + southEast * fraction[k + 1]
                + northWest * fraction[above]
                + northEast * fraction[above + 1];
            mover.mixed[k] = ofSize / (southWest + southEast + northWest + northEast + Tiny);
        }
    }

    private readonly struct MoveSize<TMove>(CornerMover mover, TMove move, Field fraction, Field active)
        : IKernel,
            IPart
        where TMove : struct, ICornerMove
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => active[k] = Positive(active[k] + mover.Gather(this, k));

        [MethodImpl(AggressiveInlining)]
        public Wide Of(nint cell, nint node) =>
            move.Taken(cell, node) * mover.mixed[cell] - move.Given(cell, node) * fraction[node];
    }

    private readonly struct MoveBed<TMove>(CornerMover mover, TMove move, Stratigraphy? layers)
        : IKernel,
            IPart
        where TMove : struct, ICornerMove
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            mover.bed.Change[k] += mover.Gather(this, k);
            layers?.Settle(k, Wide.Zero);
        }

        [MethodImpl(AggressiveInlining)]
        public Wide Of(nint cell, nint node) => move.Taken(cell, node) - move.Given(cell, node);
    }
}
