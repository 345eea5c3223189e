using Cche2d.Solvers;

namespace Cche2d.Tests.Solvers;

/// <summary>
/// Each test makes up a solution, multiplies it out in plain arithmetic, and asks for it back.
/// </summary>
internal sealed class PairSolverTests
{
    private const int Rows = 30;
    private const int Columns = 50;

    /// <param name="roughness">The factor by which links differ at random, either way.</param>
    [Test]
    public void EstimatedFactorsSolveTransportAsWellAsExactOnes(
        [Values(1, 100)] double roughness,
        [Values(-5, 0, 5)] double courantAlongRows,
        [Values(-3, 3)] double courantAlongColumns
    )
    {
        var exact = Solve(Factors.Exact, roughness, courantAlongRows, courantAlongColumns);
        var estimated = Solve(Factors.Estimated, roughness, courantAlongRows, courantAlongColumns);

        Assert.That(estimated.Iterations, Is.AtMost(exact.Iterations + 2));
        Assert.That(estimated.Error, Is.LessThan(roughness > 1 ? 0.1 : 0.01));
    }

    /// <summary>
    /// Flows that converge and diverge at random make a matrix whose rows are not dominant.
    /// </summary>
    [Test]
    public void PlainFactorsSolveAMatrixWhoseColumnsAloneAreDominant()
    {
        var (_, iterations) = Solve(Factors.Plain, roughness: 10, 5, 3, conserves: true);

        Assert.That(iterations, Is.InRange(1, 29), "The solver gives up at 30.");
    }

    private static (double Error, int Iterations) Solve(
        Factors factors,
        double roughness,
        double courantAlongRows,
        double courantAlongColumns,
        bool conserves = false
    )
    {
        var layout = new Layout(Rows, Columns);
        using var pool = new FieldPool(layout);
        using var team = new WorkerTeam(threads: 1);
        var matrix = new FiveDiagonal(New(), New(), New(), New(), New(), layout.Stride);
        var (exact, residual, found) = (New(), New(), New());
        var nodes = (
            from row in Enumerable.Range(0, Rows)
            from column in Enumerable.Range(0, Columns)
            where (row + 2 * column) % 17 > 0
            select layout.Index(row, column)
        ).ToHashSet();
        var random = new Random(1);
        foreach (nint k in nodes)
        {
            exact.At(k) = 1 + Math.Sin(0.01 * k) + 0.1 * random.NextDouble();
        }

        foreach (nint k in nodes)
        {
            matrix.Centre.At(k) += 1;
            residual.At(k) += exact.At(k);
            Link(matrix.West, k, k - 1, courantAlongRows);
            Link(matrix.East, k, k + 1, -courantAlongRows);
            Link(matrix.South, k, k - layout.Stride, courantAlongColumns);
            Link(matrix.North, k, k + layout.Stride, -courantAlongColumns);
        }

        var solver = new PairSolver(matrix, new Sweep(new Region(layout), team), New, alwaysSip: false);
        int iterations = solver.Improve(found, residual, reduction: 2e-3, factors);
        return (nodes.Max(k => Math.Abs(found.At(k) - exact.At(k))), iterations);

        Field New() => pool.Allocate();

        void Link(Field side, nint k, nint neighbour, double inflow)
        {
            double factor = Math.Pow(roughness, 2 * random.NextDouble() - 1);
            side.At(k) = nodes.Contains(neighbour) ? factor * (Math.Max(inflow, 0) + 0.3) : 0;
            nint charged = conserves ? neighbour : k;
            matrix.Centre.At(charged) += side.At(k);
            residual.At(charged) += side.At(k) * exact.At(charged);
            residual.At(k) -= side.At(k) * exact.At(neighbour);
        }
    }
}
