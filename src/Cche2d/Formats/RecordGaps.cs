namespace Cche2d.Formats;

/// <summary>The gaps in a record of measurements.</summary>
/// <param name="Before">The index of the last time before the longest gap.</param>
/// <param name="Warning">What the user should know, to follow the name of that place.</param>
internal sealed record RecordGaps(int Before, string Warning)
{
    /// <summary>
    /// Only a regular record can have a gap; a drawn hydrograph has its points where it bends.
    /// </summary>
    public static RecordGaps? Find(double[] times)
    {
        double[] sorted = new double[Math.Max(times.Length - 1, 0)];
        for (int n = 0; n < sorted.Length; n++)
        {
            sorted[n] = Interval(n);
        }

        Array.Sort(sorted);
        double usual = sorted.ElementAtOrDefault((sorted.Length - 1) / 2);
        int regular = sorted.Count(interval => Math.Abs(interval - usual) < 0.01 * usual);
        int gaps = sorted.Count(interval => interval > 1.5 * usual);
        if (gaps == 0 || regular < Math.Max(3, 0.7 * sorted.Length))
        {
            return null;
        }

        int longest = Enumerable.Range(0, sorted.Length).MaxBy(Interval);
        string others = gaps > 1 ? $", the longest of {gaps}" : "";
        string warning =
            $"there is a gap of {Interval(longest):G6} s "
            + $"in a record with steps of {usual:G6} s{others}. A straight line bridges it.";
        return new RecordGaps(longest, warning);

        double Interval(int n) => times[n + 1] - times[n];
    }
}
