using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;

namespace Cche2d.Flow.WetDry;

/// <summary>
/// A pass wets only the cells next to water, so in a long step a front would lag and steepen into a wall.
/// This carries a rising surface on over the land ahead, as a guess for the next pass. It moves no water,
/// and it vanishes with the rise.
/// </summary>
internal sealed class FrontGuess(FlowFields flow, FieldPool pool, Sweep sweep, WetRegion region)
{
    /// <summary>The cells that the guess reaches before a step's first pass.</summary>
    private const int FirstCells = 8;

    /// <summary>The same before a later one.</summary>
    private const int LaterCells = 2;

    /// <summary>
    /// Each of those gets at most this share of its neighbour's rise, so the guess ends in a wedge.
    /// </summary>
    private const double Taper = 0.5;

    private readonly Field guess = pool.Temporary(Phase.FrontGuess);

    /// <summary>Before the first pass nothing has risen yet, so the rise is foreseen from its past rate.</summary>
    public void Precede(int pass, StepPlan plan)
    {
        if (pass > plan.Rules.GuessedPasses)
        {
            return;
        }

        if (pass > 1)
        {
            Spread(new Guess(flow, guess, ahead: 0, Taper), LaterCells);
        }
        else if (plan.Theta < 1)
        {
            Spread(new Guess(flow, guess, ahead: plan.Duration, taper: 1), FirstCells);
        }
    }

    private void Spread(Guess kernel, int cells)
    {
        for (int cell = 0; cell < cells && sweep.Reduce(kernel).Maximum > flow.DryDepth; cell++)
        {
            sweep.Run(new Copy(guess, flow.Now.Level));
            region.Update(dropDry: false);
        }
    }

    /// <summary>By one cell. The maximum is the most that it raises a level (m).</summary>
    /// <param name="ahead">For how long the past rise goes on (s).</param>
    private readonly struct Guess(FlowFields flow, Field guess, double ahead, double taper) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var geometry = flow.Geometry;
            nint stride = geometry.Stride;
            Wide alongXi = Max(DepthFrom(geometry.Xi, k, k - 1, k), DepthFrom(geometry.Xi, k + 1, k + 1, k));
            Wide fromSouth = DepthFrom(geometry.Eta, k, k - stride, k);
            Wide fromNorth = DepthFrom(geometry.Eta, k + stride, k + stride, k);
            Wide depth = (geometry.CellArea[k] > 0) & Max(alongXi, Max(fromSouth, fromNorth));
            guess[k] = Max(flow.Now.Level[k], geometry.CellBed[k] + depth);
            tally.Maximum = Max(guess[k] - flow.Now.Level[k], tally.Maximum);
        }

        /// <summary>The depth that a neighbour would give cell k (m).</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide DepthFrom(Edges edges, nint edge, nint neighbour, nint k)
        {
            Wide level = flow.Now.Level[neighbour];
            Wide risen = level - flow.Start.Level[neighbour];
            Wide rise = ahead > 0 ? Max(risen, ahead * flow.PastRise[neighbour]) : risen;
            Wide overSill = level - Max(edges.Bed[edge], flow.Geometry.CellBed[k]);
            return (edges.Shape[edge] > 0) & Min(overSill, taper * rise);
        }
    }
}
