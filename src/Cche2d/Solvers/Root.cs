using MathNet.Numerics.RootFinding;

namespace Cche2d.Solvers;

/// <summary>Where a rising function of one variable, which starts below 0, reaches it. By Brent's method.</summary>
internal static class Root
{
    /// <summary>From 0 up to a bound; the bound itself if the function is still negative there.</summary>
    public static double Below(Func<double, double> excess, double most) =>
        excess(most) > 0 ? Between(excess, 0, most, accuracy: 1e-14) : most;

    /// <summary>A level above the lowest (m). The height that is searched doubles until it holds the root.</summary>
    public static double Above(Func<double, double> excess, double lowest, double height)
    {
        while (excess(lowest + height) < 0 && height < 1e5)
        {
            height *= 2;
        }

        return Between(excess, lowest, lowest + height, accuracy: 1e-12);
    }

    private static double Between(Func<double, double> excess, double least, double most, double accuracy)
    {
        Brent.TryFindRoot(excess, least, most, accuracy, maxIterations: 100, out double root);
        return root;
    }
}
