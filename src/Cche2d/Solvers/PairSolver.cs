namespace Cche2d.Solvers;

/// <summary>
/// Solves a diagonally dominant <see cref="FiveDiagonal"/> system for two right-hand sides at once:
/// by Jacobi sweeps, which run on vectors, while they converge quickly, and otherwise by SIP.
/// </summary>
internal sealed class PairSolver(FiveDiagonal matrix, Sweep sweep, Func<Field> newField, bool alwaysSip)
{
    private const int MaxIterations = 30;

    /// <summary>The fall in the residual's norm at which to stop. Outer iterations remove the rest.</summary>
    public const double LooseReduction = 0.03;

    /// <summary>Jacobi sweeps go on while each leaves less than this share of the residual's norm.</summary>
    private const double JacobiRate = 0.55;

    private readonly StronglyImplicit sip = new(matrix, sweep, newField);
    private readonly Field firstChange = newField();
    private readonly Field secondChange = newField();

    /// <summary>Σ residual² / centre before the last solve, which is about Σ centre × change².</summary>
    public double FirstSize { get; private set; }

    /// <summary>
    /// Adds the solutions to the two unknowns, and uses up the residuals. Returns the iterations.
    /// </summary>
    public int Improve(
        Field first,
        Field firstResidual,
        Field second,
        Field secondResidual,
        double reduction = LooseReduction
    )
    {
        var (size, coupled, _) = sweep.Reduce(
            new Start(matrix, firstResidual, firstChange, secondResidual, secondChange)
        );
        FirstSize = size;
        double target = reduction * reduction * size;
        bool jacobi = !alwaysSip && coupled < JacobiRate * size;
        var advance = new Advance(
            matrix,
            first,
            firstResidual,
            firstChange,
            second,
            secondResidual,
            secondChange
        );
        bool factorised = false;
        int iteration = 0;
        for (; size > target && iteration < MaxIterations; iteration++)
        {
            if (!jacobi)
            {
                if (!factorised)
                {
                    sip.Factorise();
                    factorised = true;
                }

                sip.Apply(firstResidual, firstChange, secondResidual, secondChange);
            }
            else if (iteration > 0)
            {
                var ofFirst = new Divide(matrix.Centre, firstResidual, firstChange);
                var ofSecond = new Divide(matrix.Centre, secondResidual, secondChange);
                sweep.Run(ofFirst, ofSecond);
            }

            double left = sweep.Reduce(advance).Sum;
            double squaredRate = left / size;
            jacobi &= squaredRate < JacobiRate * JacobiRate;
            size = left;
            if (jacobi && squaredRate * size <= target)
            {
                // The last sweep need not find what it leaves.
                var ofFirst = new AddQuotient(matrix.Centre, firstResidual, first);
                var ofSecond = new AddQuotient(matrix.Centre, secondResidual, second);
                sweep.Run(ofFirst, ofSecond);
                return iteration + 2;
            }
        }

        return double.IsFinite(size) ? iteration : -1;
    }

    /// <summary>
    /// Writes Jacobi's first changes. Sums the squared norm, and the same weighted by each row's share of
    /// neighbours, which predicts Jacobi's rate.
    /// </summary>
    private readonly struct Start(
        FiveDiagonal matrix,
        Field first,
        Field firstChange,
        Field second,
        Field secondChange
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide inverse = 1 / (matrix.Centre[k] + Tiny);
            Wide size = inverse * (Square(first[k]) + Square(second[k]));
            tally.Sum += size;
            Wide neighbours = (matrix.West[k] + matrix.East[k]) + (matrix.South[k] + matrix.North[k]);
            tally.SecondSum += size * inverse * neighbours;
            firstChange[k] = inverse * first[k];
            secondChange[k] = inverse * second[k];
        }
    }

    private readonly struct Divide(Field centre, Field residual, Field change) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => change[k] = residual[k] / (centre[k] + Tiny);
    }

    private readonly struct AddQuotient(Field centre, Field residual, Field x) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => x[k] += residual[k] / (centre[k] + Tiny);
    }

    /// <summary>x += change and residual −= A change, for both systems. Sums residual² / centre.</summary>
    private readonly struct Advance(
        FiveDiagonal matrix,
        Field first,
        Field firstResidual,
        Field firstChange,
        Field second,
        Field secondResidual,
        Field secondChange
    ) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            var centre = matrix.Centre[k];
            Wide firstProduct = centre * firstChange[k] - matrix.Neighbours(firstChange, k);
            Wide firstLeft = firstResidual[k] - firstProduct;
            Wide secondProduct = centre * secondChange[k] - matrix.Neighbours(secondChange, k);
            Wide secondLeft = secondResidual[k] - secondProduct;
            tally.Sum += (firstLeft * firstLeft + secondLeft * secondLeft) / (centre + Tiny);
            first[k] += firstChange[k];
            second[k] += secondChange[k];
            firstResidual[k] = firstLeft;
            secondResidual[k] = secondLeft;
        }
    }
}
