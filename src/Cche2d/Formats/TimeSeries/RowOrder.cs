using Cche2d.Formats.Tables;

namespace Cche2d.Formats.TimeSeries;

/// <summary>Times and a rating's levels must increase.</summary>
internal static class RowOrder
{
    /// <summary>The rows as they are, or reversed if all of them run backwards.</summary>
    /// <param name="advice">What to add to the error.</param>
    public static int[] Increasing(Table table, int[] rows, double[] keys, string what, string advice = "")
    {
        var pairs = rows.Zip(rows.Skip(1));
        if (rows.Length > 1 && pairs.All(pair => keys[pair.Second] < keys[pair.First]))
        {
            table.Warn($"the {what}s run backwards, so the rows are read from last to first");
            return [.. rows.Reverse()];
        }

        foreach (var (before, after) in pairs.Where(pair => keys[pair.Second] <= keys[pair.First]))
        {
            string fault = keys[after] == keys[before] ? "repeats" : "is out of order, and below";
            string other = table.File.LineName(table.Lines[before]);
            string rule = $"The {what}s must increase{advice}";
            throw table.Error(table.Lines[after], $"the {what} {fault} that of {other}. {rule}");
        }

        return rows;
    }
}
