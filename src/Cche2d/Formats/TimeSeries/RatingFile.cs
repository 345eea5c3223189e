using Cche2d.Formats.Tables;

namespace Cche2d.Formats.TimeSeries;

/// <summary>Rating curves, from tables of discharges and levels.</summary>
internal static class RatingFile
{
    public static (double[] Discharges, double[] Levels) Read(Table table)
    {
        var (discharge, level) = FindColumns(table);

        // A unit of length can only be that of the levels.
        string? unit = table.Options.Unit;
        bool isOfLevels = Units.Find(unit ?? "")?.Quantity == Quantity.Length;
        double[] discharges = table.InSI(discharge, Quantity.Discharge, isOfLevels ? null : unit).Values;
        double[] levels = table.InSI(level, Quantity.Length, isOfLevels ? unit : null).Values;
        int other = isOfLevels ? discharge : level;
        if (Units.Find(unit ?? "")?.IsImperial == true && table.StatedUnit(other) == "")
        {
            table.Warn(
                $"unit= is not that of {table.Describe(other)}, which is read as SI. Put its unit in its title"
            );
        }

        int[] complete = [.. table.Present(discharge, discharges).Intersect(table.Present(level, levels))];
        if (complete.Length == 0)
        {
            throw table.File.Error("no row has both a discharge and a level");
        }

        int[] kept = RowOrder.Increasing(table, complete, levels, "level");
        return (discharges.At(kept), levels.At(kept));
    }

    private static (int Discharge, int Level) FindColumns(Table table)
    {
        int[] columns = [.. table.ValueColumns];
        int? namedDischarge = table.Options.Column is { } name
            ? table.Choose(name)
            : columns.OnlyOrNull(n => table.QuantityOf(n) == Quantity.Discharge);
        int? namedLevel = columns.OnlyOrNull(n =>
            n != namedDischarge && table.QuantityOf(n) == Quantity.Length
        );
        if (columns.Length != 2 && (namedDischarge is null || namedLevel is null))
        {
            throw table.File.Error("a rating curve needs two columns, headed discharge and level");
        }

        if (namedDischarge is null && namedLevel is null)
        {
            table.Warn(
                "no header names the columns, so the first is read as discharge and the second as level"
            );
        }

        int discharge = namedDischarge ?? columns.First(n => n != namedLevel);
        return (discharge, namedLevel ?? columns.First(n => n != discharge));
    }
}
