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
            double kept = iteration == 1 ? 0 : product / previous;
            sweep.Run(new NextDirection(network, work, direction, kept));
            double curvature = sweep.Reduce(new Multiply(network, direction, work)).Sum;
            curvature += network.Junctions.AddReturn(direction, work, sign: -1);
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

    /// <summary>p = z + β p, with z the preconditioned residual and β the share that is kept.</summary>
    private readonly struct NextDirection(Network network, Field preconditioned, Field direction, double kept)
        : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) =>
            direction[k] = (network.Storage[k] > 0) & (preconditioned[k] + kept * direction[k]);
    }

    /// <summary>q = A p; sums p · q.</summary>
    private readonly struct Multiply(Network network, Field direction, Field product) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var storage = network.Storage[k];
            var value = (storage > 0) & (storage * direction[k] + network.Outflow(direction, k));
            tally.Sum += value * direction[k];
            product[k] = value;
        }
    }

    /// <summary>x += α p and r −= α q, with α the step; sums (r / scale)² and r².</summary>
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
