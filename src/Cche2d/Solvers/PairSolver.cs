namespace Cche2d.Solvers;

/// <summary>The factors that Stone's procedure starts with.</summary>
internal enum Factors
{
    Exact,

    /// <summary>They pay if few sweeps follow.</summary>
    Estimated,

    /// <summary>Without cancellation, which can diverge if only the matrix's columns are dominant.</summary>
    Plain,
}

/// <summary>
/// Solves a diagonally dominant <see cref="FiveDiagonal"/> system for one right-hand side, or two at once:
/// by Jacobi sweeps, which run on vectors, while they converge quickly, and otherwise by SIP.
/// </summary>
internal sealed class PairSolver(FiveDiagonal matrix, Sweep sweep, Func<Field> newField, bool alwaysSip)
{
    private const int MaxIterations = 30;

    /// <summary>The fall in the residual's norm at which to stop. Outer iterations remove the rest.</summary>
    public const double LooseReduction = 0.03;

    /// <summary>
    /// A cheaper method goes on while each sweep leaves less than this share of the residual's norm.
    /// </summary>
    private const double SlowestRate = 0.55;

    /// <summary>So many of Jacobi's sweeps cost as much as SIP with estimated factors.</summary>
    private const int SweepsPerEstimate = 6;

    private readonly StronglyImplicit sip = new(matrix, sweep, newField);
    private readonly Field firstChange = newField();
    private readonly Field secondChange = newField();

    private enum Method
    {
        Jacobi,
        EstimatedSip,
        Sip,
    }

    /// <summary>Σ residual² / centre before the last solve, which is about Σ centre × change².</summary>
    public double FirstSize { get; private set; }

    /// <summary>Adds the solution to the unknown, and uses up the residual. Returns the iterations.</summary>
    public int Improve(Field x, Field residual, double reduction, Factors factors)
    {
        var only = new Side(x, residual, firstChange);
        return Improve(new Sides(only, only, IsPair: false), reduction, factors);
    }

    /// <summary>The same for two.</summary>
    public int Improve(Field first, Field firstResidual, Field second, Field secondResidual) =>
        Improve(
            new Sides(
                new(first, firstResidual, firstChange),
                new(second, secondResidual, secondChange),
                IsPair: true
            ),
            LooseReduction,
            Factors.Exact
        );

    private int Improve(Sides sides, double reduction, Factors factors)
    {
        var (first, second, isPair) = sides;
        var (size, coupled, _) = sweep.Reduce(new Start(matrix, sides));
        FirstSize = size;
        double target = reduction * reduction * size;
        var method = FirstMethod(
            coupling: coupled / size,
            reduction,
            estimatesFirst: factors == Factors.Estimated
        );
        var prepared = Method.Jacobi;
        int iteration = 0;
        if (method == Method.Jacobi && !isPair && size > target)
        {
            if (TryJacobi(first, target, ref size, ref iteration))
            {
                return iteration;
            }

            method = Method.Sip;
        }

        for (; size > target && iteration < MaxIterations; iteration++)
        {
            if (method != Method.Jacobi)
            {
                if (method != prepared)
                {
                    Prepare(method, factors);
                    prepared = method;
                }

                sip.Apply(first.Residual, first.Change, second.Residual, second.Change);
            }
            else if (iteration > 0)
            {
                var ofFirst = new Divide(matrix.Centre, first.Residual, first.Change);
                var ofSecond = new Divide(matrix.Centre, second.Residual, second.Change);
                sweep.Run(ofFirst, ofSecond);
            }

            double left = sweep.Reduce(new Advance(matrix, sides)).Sum;
            double squaredRate = left / size;
            method = squaredRate < SlowestRate * SlowestRate ? method : Method.Sip;
            size = left;
            if (method == Method.Jacobi && squaredRate * size <= target)
            {
                // The last sweep need not find what it leaves.
                var ofFirst = new AddQuotient(matrix.Centre, first.Residual, first.X);
                var ofSecond = new AddQuotient(matrix.Centre, second.Residual, second.X);
                sweep.Run(ofFirst, ofSecond);
                return iteration + 2;
            }
        }

        return double.IsFinite(size) ? iteration : -1;
    }

    /// <summary>
    /// A single side has a field to spare, so each change is found straight from the last, in one pass. If this
    /// fails, the residual is that of x.
    /// </summary>
    private bool TryJacobi(Side side, double target, ref double size, ref int iteration)
    {
        var (change, next) = (side.Change, secondChange);
        while (iteration < MaxIterations)
        {
            double left = sweep.Reduce(new Relax(matrix, side.X, change, next)).Sum;
            (change, next) = (next, change);
            double squaredRate = left / size;
            size = left;
            iteration++;
            if (!(squaredRate < SlowestRate * SlowestRate))
            {
                break;
            }

            if (squaredRate * size <= target)
            {
                // The last sweep need not find what it leaves.
                sweep.Run(new Add(change, side.X));
                iteration++;
                return true;
            }
        }

        sweep.Run(new Multiply(matrix.Centre, change, side.Residual));
        return false;
    }

    /// <param name="coupling">The neighbours' mean share of a row, which is about Jacobi's rate.</param>
    private Method FirstMethod(double coupling, double reduction, bool estimatesFirst)
    {
        if (alwaysSip)
        {
            return Method.Sip;
        }

        if (estimatesFirst)
        {
            return Math.Pow(coupling, SweepsPerEstimate) < reduction ? Method.Jacobi : Method.EstimatedSip;
        }

        return coupling < SlowestRate ? Method.Jacobi : Method.Sip;
    }

    private void Prepare(Method method, Factors factors)
    {
        if (factors == Factors.Plain)
        {
            sip.Factorise(cancellation: 0);
        }
        else if (method == Method.Sip)
        {
            sip.Factorise();
        }
        else
        {
            sip.EstimateFactors();
        }
    }

    /// <summary>One right-hand side, with its unknown and that unknown's next change.</summary>
    private readonly record struct Side(Field X, Field Residual, Field Change);

    /// <param name="IsPair">False if the second is only the first again.</param>
    private readonly record struct Sides(Side First, Side Second, bool IsPair);

    /// <summary>
    /// Writes Jacobi's first changes. Sums the squared norm, and the same weighted by each row's share of
    /// neighbours, which predicts Jacobi's rate.
    /// </summary>
    private readonly struct Start(FiveDiagonal matrix, Sides sides) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide inverse = 1 / (matrix.Centre[k] + Tiny);
            Wide square = Begin(sides.First, inverse, k);
            if (sides.IsPair)
            {
                square += Begin(sides.Second, inverse, k);
            }

            Wide size = inverse * square;
            Wide neighbours = (matrix.West[k] + matrix.East[k]) + (matrix.South[k] + matrix.North[k]);
            tally.Sum += size;
            tally.SecondSum += size * inverse * neighbours;
        }

        [MethodImpl(AggressiveInlining)]
        private static Wide Begin(Side side, Wide inverse, nint k)
        {
            var (_, residual, change) = side;
            change[k] = inverse * residual[k];
            return Square(residual[k]);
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

    private readonly struct Multiply(Field centre, Field change, Field residual) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k) => residual[k] = centre[k] * change[k];
    }

    /// <summary>x += change, and next = residual / centre. Sums residual² / centre.</summary>
    private readonly struct Relax(FiveDiagonal matrix, Field x, Field change, Field next) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide residual = matrix.Neighbours(change, k);
            Wide quotient = residual / (matrix.Centre[k] + Tiny);
            tally.Sum += residual * quotient;
            x[k] += change[k];
            next[k] = quotient;
        }
    }

    /// <summary>x += change and residual −= A change. Sums residual² / centre.</summary>
    private readonly struct Advance(FiveDiagonal matrix, Sides sides) : IReduction
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k, ref Tally tally)
        {
            Wide square = Square(Take(sides.First, k));
            if (sides.IsPair)
            {
                square += Square(Take(sides.Second, k));
            }

            tally.Sum += square / (matrix.Centre[k] + Tiny);
        }

        /// <summary>Returns the residual that is left.</summary>
        [MethodImpl(AggressiveInlining)]
        private Wide Take(Side side, nint k)
        {
            var (x, residual, change) = side;
            Wide left = residual[k] - (matrix.Centre[k] * change[k] - matrix.Neighbours(change, k));
            x[k] += change[k];
            residual[k] = left;
            return left;
        }
    }
}
