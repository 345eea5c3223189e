using Cche2d.Flow.State;
using MathNet.Numerics.LinearAlgebra;

namespace Cche2d.Flow.Steady;

/// <summary>
/// Reduced rank extrapolation (Eddy 1979, Mešina 1977) of a steady run. Near the end a few slow motions are
/// left, mostly in eddies. From a series of states it finds the mean of them that would change least, and
/// jumps there. The depth is left to follow through the fluxes, so no water is made or lost.
/// </summary>
internal sealed class RankExtrapolation(FlowFields flow)
{
    /// <summary>The steps between two states, in which the fast motions die out.</summary>
    private const int Interval = 3;

    /// <summary>The changes from state to state that one jump is made of.</summary>
    private const int Rank = 6;

    /// <summary>Above this increment the flow is too far from steady to change linearly.</summary>
    private const double Onset = 0.03;

    /// <summary>The first three are what a change is measured by.</summary>
    private readonly Field[] fields =
    [
        flow.Now.Level,
        flow.Now.Velocity.X,
        flow.Now.Velocity.Y,
        flow.Now.XiFlux,
        flow.Now.EtaFlux,
        flow.Now.XiRhieChow,
        flow.Now.EtaRhieChow,
    ];

    private readonly int length = (int)flow.Geometry.Layout.Index(flow.Geometry.Layout.Rows, 0);

    /// <summary>By field. It takes 224 bytes a node, so it is made on first use.</summary>
    private History[]? histories;

    private int steps;

    /// <summary>Follows each step, and sometimes changes the flow.</summary>
    /// <param name="increment">The step's largest relative change.</param>
    public void Observe(double increment, bool wasFullLength)
    {
        if (!(wasFullLength && increment < Onset))
        {
            steps = 0;
            return;
        }

        var (state, sinceState) = Math.DivRem(steps++, Interval);
        if (sinceState > 0)
        {
            return;
        }

        histories ??= [.. fields.Select(field => new History(field, length))];
        foreach (var history in histories)
        {
            history.Keep(state);
        }

        if (state == Rank)
        {
            Jump(histories, Weights(histories));
            steps = 0;
        }
    }

    /// <summary>The weights γ that sum to 1 and make Σ γ × change least.</summary>
    private static double[] Weights(History[] histories)
    {
        var products = Matrix<double>.Build.Dense(Rank, Rank, (a, b) =>
            histories.Take(3).Sum(history => history.Product(a, b))
        );

        // Tikhonov's term bounds the jump where the changes are all alike.
        double ridge = 1e-4 * products.Trace() / Rank + Tiny;
        var regular = products + Matrix<double>.Build.DenseDiagonal(Rank, ridge);
        var weights = regular.Solve(MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(Rank, 1.0));
        return [.. weights / weights.Sum()];
    }

    private void Jump(History[] histories, double[] weights)
    {
        // The mean of the states after each change is the last one, less a share of each later change.
        double[] undone = [.. Enumerable.Range(0, Rank).Select(change => weights.Take(change).Sum())];
        for (int k = 0; k < length; k++)
        {
            if (flow.Now.Depth.At(k) > flow.DryDepth)
            {
                double level = flow.Now.Level.At(k) - histories[0].Sum(undone, k);
                flow.Now.Level.At(k) = Math.Max(level, flow.Now.Level.At(k) - 0.5 * flow.LevelDepthAt(k));
            }

            for (int n = 1; n < fields.Length; n++)
            {
                // What is at rest is dry or on a wall.
                fields[n].At(k) -= fields[n].At(k) == 0 ? 0 : histories[n].Sum(undone, k);
            }
        }
    }

    /// <summary>One field's last state, and its changes.</summary>
    private sealed class History(Field field, int length)
    {
        private readonly double[] last = new double[length];
        private readonly float[][] changes = [.. Enumerable.Range(0, Rank).Select(_ => new float[length])];

        public void Keep(int state)
        {
            for (int k = 0; k < length && state > 0; k++)
            {
                changes[state - 1][k] = (float)(field.At(k) - last[k]);
            }

            field.Slice(0, length).CopyTo(last);
        }

        public double Product(int first, int second)
        {
            double sum = 0;
            for (int k = 0; k < length; k++)
            {
                sum += (double)changes[first][k] * changes[second][k];
            }

            return sum;
        }

        public double Sum(double[] shares, int k)
        {
            double sum = 0;
            for (int change = 0; change < Rank; change++)
            {
                sum += shares[change] * changes[change][k];
            }

            return sum;
        }
    }
}
