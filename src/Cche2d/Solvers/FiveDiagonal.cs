namespace Cche2d.Solvers;

/// <summary>
/// The report's five-diagonal matrix (3.32), with neighbour coefficients counted positive:
/// Centre x₀ − West x_w − East x_e − South x_s − North x_n. A row whose Centre is 0 is no unknown,
/// and its x stays 0.
/// </summary>
internal sealed class FiveDiagonal(
    Field centre,
    Field west,
    Field east,
    Field south,
    Field north,
    nint stride
)
{
    public readonly Field Centre = centre;
    public readonly Field West = west;
    public readonly Field East = east;
    public readonly Field South = south;
    public readonly Field North = north;
    public readonly nint Stride = stride;

    [MethodImpl(AggressiveInlining)]
    public Wide Neighbours(Field x, nint k) =>
        (West[k] * x[k - 1] + East[k] * x[k + 1]) + (South[k] * x[k - Stride] + North[k] * x[k + Stride]);

    /// <summary>Makes row k read x = 0, given a zero right-hand side.</summary>
    public void Isolate(nint k)
    {
        West.At(k) = 0;
        East.At(k) = 0;
        South.At(k) = 0;
        North.At(k) = 0;
    }
}
