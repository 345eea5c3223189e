namespace Cche2d.Solvers;

/// <summary>Conjugate gradients, preconditioned by one multigrid cycle per iteration.</summary>
internal sealed class ConjugateGradients(
    Network network,
    FieldPool pool,
    Sweep sweep,
    Field direction,
    Field work
) : INetworkSolver
{
    private const int MaxIterations = 100;

    private readonly Multigrid multigrid = new(network, pool, sweep);

    public void Prepare(double reach = double.PositiveInfinity) => multigrid.Prepare(reach);

    public int Improve(Field x, Field residual, Field scale, double target)
    {
        double previous = 0;
        double size = Math.Sqrt(sweep.Reduce(new Dot(residual, residual)).Sum);
        for (int iteration = 1; ; iteration++)
        {
            multigrid.Apply(residual, size, work);
            double product = sweep.Reduce(new Dot(residual, work)).Sum;
            sweep.Run(new NextDirection(network, work, direction, iteration == 1 ? 0 : product / previous));
            double curvature = sweep.Reduce(new Multiply(network, direction, work)).Sum;
            if (curvature == 0)
            {
                return iteration;
            }

            var left = sweep.Reduce(new Advance(x, residual, scale, direction, work, product / curvature));
            if (!(left.Sum > target) || iteration == MaxIterations)
            {
                return iteration;
            }

            previous = product;
            size = Math.Sqrt(left.SecondSum);
        }
    }

    private readonly struct NextDirection(Network network, Field preconditioned, Field direction, double kept)
        : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            direction[k] = (network.Storage[k] > 0) & (preconditioned[k] + kept * direction[k]);
    }

    private readonly struct Multiply(Network network, Field direction, Field product) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var value =
                (network.Storage[k] > 0)
                & (network.Storage[k] * direction[k] + network.Outflow(direction, k));
            tally.Sum += value * direction[k];
            product[k] = value;
        }
    }

    private readonly struct Advance(
        Field x,
        Field residual,
        Field scale,
        Field direction,
        Field product,
        double step
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var left = residual[k] - step * product[k];
            tally.Sum += Square(left / (scale[k] + Tiny));
            tally.SecondSum += Square(left);
            x[k] += step * direction[k];
            residual[k] = left;
        }
    }
}
