using System.Numerics;
using Cche2d.Flow.State;
using Cche2d.Sediment.BedChange;

namespace Cche2d.Sediment.Banks;

/// <summary>
/// A mesh is seldom fine enough to hold a bank's toe. So in a cell at the water's edge, a share of what the
/// wet corners lost in a step is made good from the dry corners that stand above them, and the bank retreats.
/// </summary>
internal sealed class ToeErosion(
    FlowFields flow,
    FieldPool pool,
    MovingBed bed,
    CornerMover mover,
    double share
)
{
    private readonly FlowFields flow = flow;
    private readonly MovingBed bed = bed;

    /// <summary>The bed at the highest wet corner, by cell (m).</summary>
    private readonly Field toe = pool.Allocate();

    /// <summary>The share of their height above the toe that dry corners give, by cell.</summary>
    private readonly Field giving = pool.Allocate();

    /// <summary>The share of their loss that wet corners take, by cell.</summary>
    private readonly Field taking = pool.Allocate();

    public void Apply()
    {
        // Beyond the water's reach the shares must be 0, not those of an earlier step.
        if (bed.Everywhere.Reduce(new FindToes(this, share)).Maximum > 0)
        {
            mover.Apply(new Retreat(this));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Wide Lost(nint node) => (flow.NodeDepth[node] > 0) & Positive(-bed.Unseen(node));

    [MethodImpl(AggressiveInlining)]
    private Wide Bank(nint node, Wide toeLevel) =>
        Vector.AndNot(Min(Positive(bed.Level(node) - toeLevel), bed.Loose(node)), flow.NodeDepth[node] > 0);

    [MethodImpl(AggressiveInlining)]
    private Wide WetBed(nint node) => Select(flow.NodeDepth[node] > 0, bed.Level(node), new Wide(-1e30));

    /// <summary>
    /// A cell moves min(share × Σ loss, ½ Σ bank height) from its dry corners to its wet ones.
    /// </summary>
    private readonly struct FindToes(ToeErosion erosion, double share) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            nint above = k + erosion.flow.Geometry.Stride;
            Wide cornerLoss =
                (erosion.Lost(k) + erosion.Lost(above + 1)) + (erosion.Lost(k + 1) + erosion.Lost(above));
            Wide lost = erosion.flow.Geometry.IsUncut(k) & cornerLoss;
            Wide highestOnRow = Max(erosion.WetBed(k), erosion.WetBed(k + 1));
            Wide highestAbove = Max(erosion.WetBed(above), erosion.WetBed(above + 1));
            Wide level = (lost > 0) & Max(highestOnRow, highestAbove);
            Wide bank =
                (erosion.Bank(k, level) + erosion.Bank(above + 1, level))
                + (erosion.Bank(k + 1, level) + erosion.Bank(above, level));
            Wide moved = Min(share * lost, 0.5 * bank);
            erosion.toe[k] = level;
            erosion.giving[k] = moved / (bank + Tiny);
            erosion.taking[k] = moved / (lost + Tiny);
            tally.Maximum = Max(moved, tally.Maximum);
        }
    }

    private readonly struct Retreat(ToeErosion erosion) : ICornerMove
    {
        [MethodImpl(AggressiveInlining)]
        public Wide Given(nint cell, nint node) =>
            erosion.giving[cell] * erosion.Bank(node, erosion.toe[cell]);

        [MethodImpl(AggressiveInlining)]
        public Wide Taken(nint cell, nint node) => erosion.taking[cell] * erosion.Lost(node);
    }
}
