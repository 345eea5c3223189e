using System.Numerics;

namespace Cche2d.Transport;

/// <summary>
/// The report's convective interpolation (4.1), on the basis 1, ξ, e^(Pξ). It is central differencing
/// upwinded by α = (sinh P − P)/(cosh P − 1). Where the values are monotone, the Péclet number P gives
/// way to arctan P (4.6). Even so α reaches 0.48, so the scheme is of first order in fast flow.
/// </summary>
internal readonly struct Exponential : IAdvection
{
    [MethodImpl(AggressiveInlining)]
    public static Wide Increment(Wide behind, Wide ahead, Wide peclet)
    {
        var p = Min(Select(behind * ahead < 0, peclet, Arctan(peclet)), 100);
        var decay = Vector.Exp(-p);

        // The closed form cancels for small P, where its series takes over.
        Wide series = p * (1.0 / 3 - p * p * (1.0 / 90 - p * p / 2520));
        Wide closedForm = (1 - decay * decay - 2 * p * decay) / Square(1 - decay);
        Wide upwinding = Select(p < 0.05, series, closedForm);
        return 0.5 * (1 - upwinding) * ahead;
    }

    /// <summary>For x ≥ 0, to 1e-9: three halvings of the angle, then the series.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Wide Arctan(Wide x)
    {
        for (int halving = 0; halving < 3; halving++)
        {
            x /= 1 + Sqrt(1 + x * x);
        }

        Wide square = x * x;
        Wide tail = 1.0 / 5 - square * (1.0 / 7 - square * (1.0 / 9 - square / 11));
        return 8 * x * (1 - square * (1.0 / 3 - square * tail));
    }
}
