namespace Cche2d.Formats.Tables;

/// <summary>Blanks, words and marks where a number should be. None is passed over in silence.</summary>
internal static class MissingValues
{
    /// <summary>As written; NaN where a value is missing.</summary>
    public static double[] Measurements(this Table table, int column)
    {
        double[] numbers = table.NumbersWithout(column, table.Notes.MissingMarks);
        ReportPossibleMark(table, column, numbers);
        return numbers;
    }

    /// <summary>NaN in place of these marks, and of the usual ones.</summary>
    public static double[] NumbersWithout(this Table table, int column, double[] marks)
    {
        double[] numbers = table.Numbers(column);
        foreach (ref double number in numbers.AsSpan())
        {
            if (NumberText.IsNoData(number) || marks.Contains(number))
            {
                number = double.NaN;
            }
        }

        return numbers;
    }

    /// <summary>Warns of a number such as -777 or 9999 that stands far from all the others.</summary>
    private static void ReportPossibleMark(Table table, int column, double[] numbers)
    {
        var present = numbers.Where(double.IsFinite).DefaultIfEmpty();
        foreach (double extreme in new[] { present.Min(), present.Max() }.Where(NumberText.ResemblesMark))
        {
            var others = present.Where(number => number != extreme).DefaultIfEmpty(extreme);
            double least = others.Min();
            double most = others.Max();
            bool isLoneNegative = extreme < 0 && least >= 0;
            if (isLoneNegative || (most != 0 && Math.Abs(extreme) > 5 * Math.Max(-least, most)))
            {
                table.Warn(
                    table.Rows.Line(Array.IndexOf(numbers, extreme)),
                    $"{table.Describe(column)} has {extreme}, which is read as a value. "
                        + $"If it marks a missing one, say so in a line above the table: # nodata = {extreme}"
                );
            }
        }
    }

    /// <summary>Refuses a missing value.</summary>
    public static double[] Complete(this Table table, int column, double[] values, string remedy = "")
    {
        int missing = Array.FindIndex(values, double.IsNaN);
        if (missing < 0)
        {
            return values;
        }

        var row = table.Rows[missing];
        throw table.File.Error(
            row.Line,
            $"{table.Describe(column)} has {Content(table, row[column])}{remedy}"
        );
    }

    /// <summary>The rows to keep of a column that may lack values.</summary>
    public static int[] Present(this Table table, int column, double[] values)
    {
        int[] kept = new int[values.Count(value => !double.IsNaN(value))];
        if (kept.Length == 0)
        {
            table.Complete(column, values, ", and no other row has a value in it either");
        }

        if (!table.Options.SkipsMissing)
        {
            table.Complete(column, values, ". Mend it, or give missing=\"skip\" to leave such rows out");
        }
        else if (kept.Length < values.Length)
        {
            var first = table.Rows[Array.FindIndex(values, double.IsNaN)];
            string content = Content(table, first[column]);
            table.Warn(
                first.Line,
                $"{table.Describe(column)} has {content}. {values.Length - kept.Length} such rows are left out"
            );
        }

        int count = 0;
        for (int row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                kept[count++] = row;
            }
        }

        return kept;
    }

    /// <summary>The values of these rows. All of them in their order need no copy.</summary>
    public static double[] At(this double[] values, int[] rows)
    {
        bool isSame = rows.Length == values.Length && rows[0] == 0;
        return isSame ? values : Array.ConvertAll(rows, row => values[row]);
    }

    private static string Content(Table table, string cell)
    {
        if (cell.Length == 0)
        {
            return "no value";
        }

        bool isDeclared =
            NumberText.ParseWord(cell) is { } number && table.Notes.MissingMarks.Contains(number);
        return $"{Names.Quote(cell)}, which {(isDeclared ? "the file declares as missing" : "is no usable value")}";
    }
}
