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
    public const string DepthsAdvice =
        "For depths of rain, give depths=\"ending\" or \"starting\" for the interval that ends or starts at each time, or \"cumulative\"";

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
        double[] values = table.Measurements(column);
        if (option == "unit")
        {
            table.ReportPossibleMark(column, values);
        }

        var reading = new Reading(table, column, wanted, option);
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

    private sealed class Reading(Table table, int column, Quantity? wanted, string option)
    {
        private string Remedy => $"Give {option}=, or {option}=\"1\" to take the values as they are";

        public Unit? FromText(string text, bool isGiven)
        {
            var unit = Units.Find(text);
            if (text is "-" or "1" || Suits(unit))
            {
                return unit;
            }

            // A name such as "Q_min" ends in what only looks like a unit of time.
            if (!isGiven && !table.Title(column).IsBracketed && unit?.Quantity == Quantity.Time)
            {
                return FromNotes(isAlone: false);
            }

            string subject = isGiven
                ? $"{option}={Names.Quote(text)} for"
                : $"the unit {Names.Quote(text)} of";
            string advice = isGiven && unit is not null ? "" : $". {(isGiven ? Examples : Remedy)}";
            bool isRainDepth = unit?.Quantity == Quantity.Length && wanted == Quantity.Speed;
            throw table.File.Error(
                $"{subject} {table.Describe(column)} {Fault(unit)}{(isRainDepth ? $". {DepthsAdvice}" : advice)}"
            );
        }

        /// <summary>For a column whose title has no unit.</summary>
        public Unit? FromNotes(bool isAlone)
        {
            // A column that is called a discharge is not in feet, whatever else the notes speak of.
            var likely = wanted ?? table.QuantityOf(column);
            string[] declared =
            [
                .. table.Notes.DeclaredUnits.Where(text =>
                    Units.Find(text) is not { } unit || IsTime(unit) == (wanted == Quantity.Time)
                ),
            ];
            if (isAlone && declared is [var only] && Units.Find(only) is not null)
            {
                return FromText(only, isGiven: false);
            }

            string? unknown =
                wanted == Quantity.Time
                    ? null
                    : declared.FirstOrDefault(text => text != "-" && Units.Find(text) is null);
            string? mention = table.Notes.MentionedUnit(held => Suits(held) && held == (likely ?? held));
            if (Conventions.CodeOf(table, column) is { } code)
            {
                WarnOfSI($"the unit of the parameter code {code} is not known");
            }
            else if (table.Title(column).PossibleUnit is { } possible)
            {
                WarnOfSI($"{Names.Quote(possible)} may be a unit, but is not known");
            }
            else if ((mention ?? unknown) is { } word)
            {
                WarnOfSI($"it mentions {Names.Quote(word)}, but not as the unit of a column");
            }

            return null;
        }

        /// <summary>The column that gives this one's unit, or its parameter code, in each row.</summary>
        public int? ColumnOfUnits(bool isAlone)
        {
            string name = table.Name(column);
            int? own = name == "" ? null : table.Find($"{name} unit", $"{name} units", $"unit {name}");
            if (own is not null || wanted == Quantity.Time)
            {
                return own;
            }

            bool isFollowed = column + 1 < table.Width && HoldsUnits(column + 1);
            int? shared = table.Find(ColumnNames.Unit);
            int? found = isFollowed ? column + 1 : (isAlone ? shared : null);
            if (found is { } units && HoldsUnits(units))
            {
                return units;
            }

            if (shared is { } unused && table.Survey[unused].First is { } cell)
            {
                WarnOfSI($"{table.Describe(unused)} has {Names.Quote(cell)}, which is not taken as a unit");
                return null;
            }

            int? codes = table.Find(ColumnNames.Parameter);
            bool hasCodes = codes is not null && table.SampleOf(codes.Value).Any(IsCode);
            return isAlone && hasCodes ? codes : null;

            bool IsCode(string cell) =>
                Conventions.UnitOfCode(cell) is not null
                && (cell.Length == 5 || table.Name(codes!.Value) != "parameter");
        }

        public Unit? ConvertByRow(double[] values, int units)
        {
            Dictionary<string, Unit?> known = [];
            Unit? first = null;
            string text = table.Survey[units].First ?? "";
            foreach (var (n, row) in table.Rows.Index().Where(each => !double.IsNaN(values[each.Index])))
            {
                text = row[units] == "" ? text : row[units];
                if (!known.TryGetValue(text, out var unit))
                {
                    unit = known[text] = Units.Find(Conventions.UnitOfCode(text) ?? text);
                }

                first ??= unit;
                if (unit is null || !Suits(unit) || unit.Quantity != first!.Quantity)
                {
                    string fault = Suits(unit)
                        ? "is of another kind than in the rows above. Keep one kind to a file"
                        : $"{Fault(unit)}. {Remedy}";
                    throw table.File.Error(
                        row.Line,
                        $"the unit {Names.Quote(text)} in {table.Describe(units)} {fault}"
                    );
                }

                values[n] *= unit.Factor;
            }

            return first;
        }

        private const string Examples = "Spell it as m3/s, cfs, ft, mm/h or h are spelled";

        private static bool IsTime(Unit unit) => unit.Quantity == Quantity.Time;

        private bool HoldsUnits(int candidate)
        {
            // Elsewhere a single letter is a flag.
            bool isNamed = ColumnNames.Unit.Contains(table.Name(candidate));
            return table
                .SampleOf(candidate)
                .Any(cell =>
                    Units.Find(cell) is { } unit
                    && (isNamed || (cell.Length > 1 && cell != "in" && !IsTime(unit)))
                );
        }

        private bool Suits(Unit? unit) => unit is not null && Suits(unit.Quantity);

        private bool Suits(Quantity held) => wanted is null ? held != Quantity.Time : held == wanted;

        private string Fault(Unit? unit)
        {
            string needed = wanted is { } quantity
                ? $", but one of {Units.Describe(quantity)} is needed"
                : "";
            return unit is null ? "is not known" : $"is one of {Units.Describe(unit.Quantity)}{needed}";
        }

        private void WarnOfSI(string doubt) =>
            table.Warn($"{doubt}, so {table.Describe(column)} is read as SI. Give {option}= to settle it");
    }
}
