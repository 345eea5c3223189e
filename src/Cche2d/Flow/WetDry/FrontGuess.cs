using Cche2d.Flow.State;
using Cche2d.Flow.TimeMarching;
using Cche2d.Meshes;

namespace Cche2d.Flow.WetDry;

/// <summary>
/// A pass wets only the cells next to water, so in a long step a front would lag and steepen into a wall.
/// This carries a rising surface on over the land ahead, as a guess for the next pass. It moves no water,
/// and it vanishes with the rise.
/// </summary>
internal sealed class FrontGuess(FlowFields flow, FieldPool pool, Sweep sweep)
{
    /// <summary>The cells that the guess reaches before each pass.</summary>
    public const int Cells = 2;

    /// <summary>
    /// Each cell gets at most this share of its neighbour's rise, so the guess ends in a wedge.
    /// </summary>
    private const double Taper = 0.5;

    private readonly Field guess = pool.Temporary(Phase.FrontGuess);

    /// <summary>Before the first pass of a long step, nothing has risen.</summary>
    public static bool Precedes(int pass, StepPlan plan) =>
        pass <= plan.Rules.GuessedPasses && (pass > 1 || plan.PredictorShare > 0);

    /// <summary>By one cell.</summary>
    public void Spread() =>
        sweep.Run(Chain.Of(new Guess(flow, guess)).Then(new Copy(guess, flow.Now.Level), rows: 1));

    private readonly struct Guess(FlowFields flow, Field guess) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            var geometry = flow.Geometry;
            nint stride = geometry.Stride;
            Wide alongXi = Max(DepthFrom(geometry.Xi, k, k - 1, k), DepthFrom(geometry.Xi, k + 1, k + 1, k));
            Wide fromSouth = DepthFrom(geometry.Eta, k, k - stride, k);
            Wide fromNorth = DepthFrom(geometry.Eta, k + stride, k + stride, k);
            Wide depth = (geometry.CellArea[k] > 0) & Max(alongXi, Max(fromSouth, fromNorth));
            guess[k] = Max(flow.Now.Level[k], geometry.CellBed[k] + depth);
        }

        /// <summary>The depth that a neighbour would give cell k (m).</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide DepthFrom(Edges edges, nint edge, nint neighbour, nint k)
        {
            Wide level = flow.Now.Level[neighbour];
            Wide overSill = level - Max(edges.Bed[edge], flow.Geometry.CellBed[k]);
            return (edges.Shape[edge] > 0) & Min(overSill, Taper * (level - flow.Start.Level[neighbour]));
        }
    }
}
