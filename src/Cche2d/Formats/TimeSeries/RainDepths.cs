using Cche2d.Formats.Tables;

namespace Cche2d.Formats.TimeSeries;

/// <summary>Turns depths of rain into rates that are constant over each interval.</summary>
internal static class RainDepths
{
    /// <summary>A series is linear between its points, so a step is a ramp of this length (s).</summary>
    private const double Ramp = 1e-3;

    public static SeriesData AsRates(Table table, SeriesData depths, string kind)
    {
        double[] times = depths.Times;
        if (times.Length < 2)
        {
            throw table.Error("one row does not show how long an interval is");
        }

        if (depths.Quantity is null)
        {
            throw table.Error("its depths have no unit. Give unit=, such as \"mm\"");
        }

        // The interval that the rows leave open is as long as the one beside it.
        double[] edges = kind switch
        {
            "ending" => [2 * times[0] - times[1], .. times],
            "starting" => [.. times, 2 * times[^1] - times[^2]],
            _ => times,
        };
        var increases = depths.Values.Zip(depths.Values.Skip(1), (before, after) => after - before);
        double[] amounts = kind == "cumulative" ? [.. increases] : depths.Values;
        if (Array.FindIndex(amounts, amount => amount < 0) is >= 0 and var falling)
        {
            throw table.Error($"the rain in the interval that ends at {edges[falling + 1]} s is negative");
        }

        double[] rates = [0, .. amounts.Select((amount, n) => amount / (edges[n + 1] - edges[n])), 0];
        double ramp = Math.Min(Ramp, 0.1 * edges.Zip(edges.Skip(1), (start, end) => end - start).Min());

        // With dates, time 0 is where the first interval starts.
        double origin = depths.Start is null ? 0 : edges[0];
        double[] points = [.. edges.SelectMany(edge => new[] { edge - origin, edge - origin + ramp })];
        double[] values = [.. edges.SelectMany((_, n) => new[] { rates[n], rates[n + 1] })];
        return new SeriesData(points, values, depths.Start?.AddSeconds(origin), Quantity.Speed);
    }
}
