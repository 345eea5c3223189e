using Cche2d.Solvers;

namespace Cche2d.Transport;

/// <summary>
/// Solves an assembled scalar so that it stays positive, however long the step and however rough the
/// solve. Written for the new values, each row is Centre φ = b + Σ neighbours. Any loss that would make b
/// small moves into the centre (Patankar), which leaves the residual as it is. A last Jacobi sweep on
/// that form then builds each value from positive terms alone.
/// </summary>
internal sealed class PositiveUpdate(ScalarAssembly transport, FieldPool pool, Sweep sweep)
{
    /// <summary>b is at least this share of what the row's own storage and sinks would give.</summary>
    private const double LeastShare = 0.25;

    private readonly Field gains = pool.Temporary(Phase.ScalarSolve);
    private readonly Field estimate = pool.Temporary(Phase.ScalarSolve);

    /// <summary>False if the solver met a number that is not finite.</summary>
    public bool Solve(Field phi)
    {
        var moveLosses = new MoveLosses(transport.Matrix, transport.Residual.X, phi, gains);
        sweep.Run(moveLosses, new Copy(phi, estimate));
        bool solved = transport.Solve(estimate) >= 0;
        sweep.Run(new Rebuild(transport.Matrix, gains, estimate, phi));
        return solved;
    }

    /// <summary>Raises b to its least value, and the centre by that rise over φ.</summary>
    private readonly struct MoveLosses(FiveDiagonal matrix, Field residual, Field phi, Field gains) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide centre = matrix.Centre[k];
            Wide own = centre - ((matrix.West[k] + matrix.East[k]) + (matrix.South[k] + matrix.North[k]));
            Wide given = centre * phi[k] + residual[k] - matrix.Neighbours(phi, k);
            Wide kept = Max(LeastShare * own * phi[k], given);
            matrix.Centre[k] = (centre > 0) & (centre + (kept - given) / phi[k]);
            gains[k] = kept;
        }
    }

    /// <summary>φ = (b + Σ coefficient × max(neighbour, 0)) / Centre.</summary>
    private readonly struct Rebuild(FiveDiagonal matrix, Field gains, Field estimate, Field phi) : IKernel
    {
        [MethodImpl(AggressiveInlining)]
        public void Apply(nint k)
        {
            Wide west = matrix.West[k] * Positive(estimate[k - 1]);
            Wide east = matrix.East[k] * Positive(estimate[k + 1]);
            Wide south = matrix.South[k] * Positive(estimate[k - matrix.Stride]);
            Wide north = matrix.North[k] * Positive(estimate[k + matrix.Stride]);
            Wide neighbours = (west + east) + (south + north);
            phi[k] = Select(matrix.Centre[k] > 0, (gains[k] + neighbours) / matrix.Centre[k], phi[k]);
        }
    }
}
