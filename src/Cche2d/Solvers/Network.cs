namespace Cche2d.Solvers;

/// <summary>
/// A symmetric positive definite five-diagonal matrix, held as cells that store and links that
/// conduct: (A x)₀ = Storage x₀ + Σ link (x₀ − x_neighbour). Link k joins cell k to its west or south
/// neighbour. A cell whose Storage is 0 is no unknown, and its x stays 0.
/// </summary>
internal sealed class Network(Field storage, Field west, Field south, nint stride)
{
    public readonly Field Storage = storage;
    public readonly Field West = west;
    public readonly Field South = south;
    public readonly nint Stride = stride;

    public Junctions Junctions { get; init; } = new(capacity: 0);

    [MethodImpl(AggressiveInlining)]
    public Wide Links(nint k) => (West[k] + West[k + 1]) + (South[k] + South[k + Stride]);

    /// <summary>Σ link (x₀ − x_neighbour).</summary>
    [MethodImpl(AggressiveInlining)]
    public Wide Outflow(Field x, nint k)
    {
        var here = x[k];
        return (West[k] * (here - x[k - 1]) + West[k + 1] * (here - x[k + 1]))
            + (South[k] * (here - x[k - Stride]) + South[k + Stride] * (here - x[k + Stride]));
    }
}

/// <summary>An iterative solver for a <see cref="Network"/>.</summary>
internal interface INetworkSolver
{
    /// <summary>Prepares for the network's present coefficients.</summary>
    /// <param name="reach">√(link / storage) at most: the cells over which a disturbance fades.</param>
    void Prepare(double reach = double.PositiveInfinity);

    /// <summary>
    /// Improves x, whose residual is given and is used up, until Σ (residual / scale)² is at most
    /// <paramref name="target"/>. Returns the number of iterations.
    /// </summary>
    int Improve(Field x, Field residual, Field scale, double target);
}
