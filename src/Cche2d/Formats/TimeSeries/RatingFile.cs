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
        double[] discharges = discharge.InSI(Quantity.Discharge, isOfLevels ? null : unit).Values;
        double[] levels = level.InSI(Quantity.Length, isOfLevels ? unit : null).Values;
        var other = isOfLevels ? discharge : level;
        if (Units.Find(unit ?? "")?.IsImperial == true && other.StatedUnit() == "")
        {
            throw table.Error(
                $"unit= is not that of {other}, which may not be in SI either. Put its unit in its title"
            );
        }

        int[] complete = [.. discharge.Present(discharges).Intersect(level.Present(levels))];
        if (complete.Length == 0)
        {
            throw table.Error("no row has both a discharge and a level");
        }

        int[] kept = RowOrder.Increasing(table, complete, levels, "level");
        return (discharges.At(kept), levels.At(kept));
    }

    private static (Column Discharge, Column Level) FindColumns(Table table)
    {
        Column[] columns = table.ValueColumns;
        var discharge = table.Choose(table.Options.Column)
            ?? columns.Only(n => n.Holds() == Quantity.Discharge);
        var level = columns.Only(column => column != discharge && column.Holds() == Quantity.Length);
        if (columns.Length != 2 && (discharge is null || level is null))
        {
            throw table.Error("a rating curve needs two columns, headed discharge and level");
        }

        if (discharge is null && level is null)
        {
            throw table.Error("no header says which column is the discharge. Give column=1 or column=2");
        }

        discharge ??= columns.First(n => n != level);
        return (discharge, level ?? columns.First(n => n != discharge));
    }
}
