namespace Cche2d.Formats.Tables;

/// <param name="Values">In SI units; NaN where one is missing.</param>
/// <param name="Unit">As they were written, or null if nothing says.</param>
internal readonly record struct Measured(double[] Values, Unit? Unit);

/// <summary>
/// Finds a column's unit and takes its numbers to SI. The user's word comes first, then the title, then
/// whatever else the file says. A unit that may be meant but is not used gives a warning.
/// </summary>
internal static class ColumnUnits
{
    /// <summary>The text of the unit that a title states or implies; empty if there is none.</summary>
    public static string StatedUnit(this Table table, int column)
    {
        if (table.Title(column).Unit is { Length: > 0 } stated)
        {
            return stated;
        }

        string? explained = Conventions.CodeOf(table, column) is { } code
            ? table.Notes.UnitBeside(code)
            : null;
        return Conventions.UnitOf(table, column) ?? explained ?? "";
    }

    /// <summary>What a column holds, if its unit or its name tells.</summary>
    public static Quantity? QuantityOf(this Table table, int column)
    {
        if (Units.Find(table.StatedUnit(column)) is { Quantity: not Quantity.Time } unit)
        {
            return unit.Quantity;
        }

        string name = table.Name(column);
        if (ColumnNames.Discharge.Contains(name))
        {
            return Quantity.Discharge;
        }

        return ColumnNames.Level.Contains(name) ? Quantity.Length : null;
    }

    /// <param name="wanted">What the column must hold. Null stands for anything but time.</param>
    /// <param name="given">The unit that the user gave, under the name <paramref name="option"/>.</param>
    /// <param name="isAlone">Whether a unit that the file gives for no column can only be this one's.</param>
    public static Measured InSI(
        this Table table,
        int column,
        Quantity? wanted,
        string? given,
        string option = "unit",
        bool isAlone = false
    )
    {
        // A file's marks are for what was measured, not for its times and places.
        double[] values =
            option == "unit" ? table.Measurements(column) : table.NumbersWithout(column, marks: []);

        var reading = new UnitSearch(table, column, wanted, option);
        string text = given ?? table.StatedUnit(column);
        if (text == "" && reading.ColumnOfUnits(isAlone) is { } units)
        {
            return new Measured(values, reading.ConvertByRow(values, units));
        }

        var unit =
            text == "" ? reading.FromNotes(isAlone) : reading.FromText(text, isGiven: given is not null);
        foreach (ref double value in values.AsSpan())
        {
            value *= unit?.Factor ?? 1;
        }

        return new Measured(values, unit);
    }
}
