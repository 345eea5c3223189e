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
        double[] intervals = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
        double usual = intervals.Order().ElementAtOrDefault((intervals.Length - 1) / 2);
        int regular = intervals.Count(interval => Math.Abs(interval - usual) < 0.01 * usual);
        int[] gaps = [.. Enumerable.Range(0, intervals.Length).Where(n => intervals[n] > 1.5 * usual)];
        if (gaps.Length == 0 || regular < Math.Max(3, 0.7 * intervals.Length))
        {
            return null;
        }

        int longest = gaps.MaxBy(n => intervals[n]);
        string others = gaps.Length > 1 ? $", the longest of {gaps.Length}" : "";
        string warning =
            $"there is a gap of {intervals[longest]:G6} s "
            + $"in a record with steps of {usual:G6} s{others}. A straight line bridges it.";
        return new RecordGaps(longest, warning);
    }
}
