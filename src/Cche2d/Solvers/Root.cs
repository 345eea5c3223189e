using MathNet.Numerics.RootFinding;

namespace Cche2d.Solvers;

/// <summary>Where a rising function of one variable reaches 0. By Brent's method.</summary>
internal static class Root
{
    /// <summary>A bound for any search for a depth (m).</summary>
    public const double Deepest = 1000;

    /// <summary>From 0 up to a bound.</summary>
    public static double Below(Func<double, double> excess, double most) =>
        Between(excess, 0, most, accuracy: 1e-14);

    /// <summary>The nearer bound, if the root lies beyond them.</summary>
    public static double Between(Func<double, double> excess, double least, double most, double accuracy)
    {
        double root = excess(least) < 0 ? most : least;
        if (root == most && excess(most) > 0)
        {
            Brent.TryFindRoot(excess, least, most, accuracy, maxIterations: 100, out root);
        }

        return root;
    }
}
