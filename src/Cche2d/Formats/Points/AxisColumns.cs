using System.Text.RegularExpressions;
using Cche2d.Formats.Tables;

namespace Cche2d.Formats.Points;

/// <summary>The columns of a table that hold x, y and the level.</summary>
/// <param name="AreDegrees">Whether they are longitude and latitude.</param>
internal sealed partial record AxisColumns(int? X, int? Y, int? Z, bool AreDegrees = false)
{
    private const string OrderAdvice =
        "order=, with a letter for each column, such as \"XYZ\", \"PNEZD\" or \"PENZD\"";

    /// <summary>Those that the user or the header names.</summary>
    public static AxisColumns Named(Table table)
    {
        int? chosen = table.Options.Column is { } name ? table.Choose(name) : null;
        if (table.Options.Order is { } order)
        {
            var ordered = InOrder(table, order.ToUpperInvariant());
            return ordered with { Z = chosen ?? ordered.Z };
        }

        int? z = chosen ?? table.Find(ColumnNames.Bed);
        int? x = FindAxis(table, z, "x", "e", ColumnNames.East, opposite: ColumnNames.North);
        int? y = FindAxis(table, z, "y", "n", ColumnNames.North, opposite: ColumnNames.East);
        int? longitude = FindWord(table, ColumnNames.Longitude);
        int? latitude = FindWord(table, ColumnNames.Latitude);
        bool areDegrees = (x is null || y is null) && longitude is not null && latitude is not null;
        (x, y) = areDegrees ? (longitude, latitude) : (x, y);
        return new AxisColumns(x, y, z, areDegrees);
    }

    /// <summary>Those that are not named are taken in their order, if no column is to spare.</summary>
    public static AxisColumns Find(Table table, bool needsLevel)
    {
        var named = Named(table);
        int? z = needsLevel ? named.FindLevel(table) : named.Z;
        int[] others = [.. table.ValueColumns.Where(n => n != named.X && n != named.Y && n != z)];
        bool namesPlace = named is { X: not null, Y: not null };
        if (namesPlace && (z is not null || !needsLevel))
        {
            return named with { Z = z };
        }

        if (!namesPlace)
        {
            RefuseStations(table, others);
        }

        int unnamed =
            (named.X is null ? 1 : 0) + (named.Y is null ? 1 : 0) + (needsLevel && z is null ? 1 : 0);
        // Beside a named axis, a column of labels is not the other one.
        bool takesLabel =
            (named.X ?? named.Y) is not null && others.Any(n => ColumnNames.Shape.Contains(table.Name(n)));
        if (others.Length != unnamed || takesLabel)
        {
            throw table.File.Error(WhyNotFound(table, named, others, needsLevel));
        }

        Queue<int> left = new(others);
        int x = named.X ?? left.Dequeue();
        int y = named.Y ?? left.Dequeue();
        if (named is { X: null, Y: null } && MayStartWithNorthing(table, x, y))
        {
            table.Warn(
                $"{table.Describe(x)} is read as x and {table.Describe(y)} as y, "
                    + $"but the northing may come first. To be sure, give {OrderAdvice}"
            );
        }

        return new AxisColumns(x, y, needsLevel ? z ?? left.Dequeue() : z, named.AreDegrees);
    }

    /// <summary>Failing a plain name, one such as "ground_elev", or else a depth.</summary>
    public int? FindLevel(Table table)
    {
        int[] columns = [.. table.ValueColumns.Where(n => n != X && n != Y)];
        return Z ?? columns.OnlyOrNull(IsGround) ?? columns.OnlyOrNull(n => IsDepth(table, n));

        bool IsGround(int column) =>
            table.Title(column).Words is var words
            && words.Any(ColumnNames.Bed.Contains)
            && !words.Any(ColumnNames.NotGround.Contains)
            && !IsDepth(table, column);
    }

    public static bool IsDepth(Table table, int column) =>
        table.Title(column).Words.Any(ColumnNames.Depth.Contains);

    private static AxisColumns InOrder(Table table, string order)
    {
        if (
            !Order().IsMatch(order)
            || Count("XE") != 1
            || Count("YN") != 1
            || Count("Z") > 1
            || order.TrimEnd('D', '-').Length > table.Width
        )
        {
            throw table.File.Error(
                $"order={Names.Quote(order)} must have a letter for each of its {table.Width} columns: "
                    + "X or E, Y or N, Z, and P, D or - for those that are not needed"
            );
        }

        return new AxisColumns(Place("XE"), Place("YN"), Place("Z"));

        int Count(string letters) => order.Count(letters.Contains);

        int? Place(string letters) => Count(letters) > 0 ? order.AsSpan().IndexOfAny(letters) : null;
    }

    /// <summary>Surveyors may call the northing x, as in "X (northing)", so the direction wins.</summary>
    /// <param name="initial">That of the direction, as in UTM_E.</param>
    private static int? FindAxis(
        Table table,
        int? z,
        string letter,
        string initial,
        string[] directions,
        string[] opposite
    )
    {
        int[] columns = [.. table.Columns.Where(n => n != z && !Words(n).Any(opposite.Contains))];
        return columns.FirstOrNull(n => table.Name(n) == letter)
            ?? columns.FirstOrNull(n => directions.Contains(table.Name(n)))
            ?? columns.FirstOrNull(n => table.Name(n) == initial)
            ?? columns.OnlyOrNull(n =>
                table.Survey[n].HoldsValues
                && Words(n).Any(word => word == letter || directions.Contains(word))
            )
            ?? columns.OnlyOrNull(n =>
                Filler().Replace(table.Name(n), "") is var rest && (rest == letter || rest == initial)
            );

        string[] Words(int column) => ColumnTitle.Plain(table.Title(column).Text).Split(' ');
    }

    private static int? FindWord(Table table, string[] names) =>
        table.Find(names) ?? table.ValueColumns.OnlyOrNull(n => table.Title(n).Words.Any(names.Contains));

    private static void RefuseStations(Table table, int[] unnamed)
    {
        if (unnamed.Count(n => table.Title(n).Words.Any(ColumnNames.Chainage.Contains)) >= 2)
        {
            throw table.File.Error(
                "it holds cross-sections, whose stations are not x and y. Use Terrain.from_sections(path, centerline)"
            );
        }
    }

    private static string WhyNotFound(Table table, AxisColumns named, int[] others, bool needsLevel)
    {
        if (named is { X: not null, Y: not null })
        {
            return others.Length == 0
                ? "it has x and y, but no column of levels"
                : $"it has several columns of levels: {table.Describe(others)}. Give column= to choose one";
        }

        if ((named.X ?? named.Y) is not null)
        {
            return "its header names only one of x and y";
        }

        string needs = needsLevel
            ? "3 numeric columns, or a header that names x, y and z"
            : "2 numeric columns, or a header that names x and y";
        return others.Length > (needsLevel ? 3 : 2)
            ? $"it needs {needs}. Or give {OrderAdvice}"
            : $"it needs {needs}";
    }

    /// <summary>
    /// Titles that are not known may mean anything, a surveyor's labelled points mostly start with the
    /// northing, and in UTM only a northing passes a million.
    /// </summary>
    private static bool MayStartWithNorthing(Table table, int x, int y)
    {
        bool isLabelled = x == 1 && table.Width == 5;
        bool isUtmSwapped = table.Sample.All(row =>
            NumberText.ParseWord(row[x]) is > 1e6 and < 1e7 && NumberText.ParseWord(row[y]) is > 1e5 and < 9e5
        );
        return table.HasHeader || isLabelled || isUtmSwapped;
    }

    [GeneratedRegex("^[PDXEYNZ-]+$")]
    private static partial Regex Order();

    /// <summary>What stands beside the letter of an axis, as in "utm32_e" and "xcoord".</summary>
    [GeneratedRegex(@"utm|gk|[ck]oord(inate)?s?|grid|pos|lv|etrs|bng|mga|nztm|[\d ]")]
    private static partial Regex Filler();
}
