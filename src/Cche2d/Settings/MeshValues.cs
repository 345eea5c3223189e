using Cche2d.Meshes;

namespace Cche2d.Settings;

/// <summary>A two-dimensional array in row order that comes beside the settings.</summary>
internal sealed record NamedArray(long Rows, long Columns, double[] Values);

/// <summary>Values by node or by cell, in row order.</summary>
internal sealed record MeshValues(string Name, Location Location, double[] Values)
{
    /// <summary>
    /// Reads a number, a list of rows, or {"array": name}, which refers to one of the named arrays.
    /// </summary>
    public static MeshValues Read(
        Setting setting,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> arrays,
        Location forNumber
    )
    {
        if (!setting.IsList && !setting.IsObject)
        {
            double number = setting.Number("a finite number or an array", _ => true);
            return Uniform(setting.Path, mesh, forNumber, number);
        }

        var array = ReadArray(setting, arrays);
        foreach (var location in Enum.GetValues<Location>())
        {
            if (mesh.Shape(location) == (array.Rows, array.Columns))
            {
                return new MeshValues(setting.Path, location, array.Values);
            }
        }

        throw setting.Error(
            $"has shape ({array.Rows}, {array.Columns}), "
                + $"but the mesh has {mesh.Shape(Location.Nodes)} nodes "
                + $"and {mesh.Shape(Location.Cells)} cells"
        );
    }

    public static NamedArray ReadArray(Setting setting, IReadOnlyDictionary<string, NamedArray> arrays) =>
        setting.IsList ? FromRows(setting) : Find(setting, arrays);

    public static (MeshValues X, MeshValues Y)? ReadPair(
        Setting pair,
        string what,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> arrays
    )
    {
        if (pair.IsEmpty)
        {
            return null;
        }

        if (pair.Items(what) is not [var x, var y])
        {
            throw pair.Expected(what);
        }

        return (Read(x, mesh, arrays, Location.Nodes), Read(y, mesh, arrays, Location.Nodes));
    }

    public static MeshValues Uniform(string name, Mesh mesh, Location location, double value)
    {
        var (rows, columns) = mesh.Shape(location);
        double[] values = new double[rows * columns];
        Array.Fill(values, value);
        return new MeshValues(name, location, values);
    }

    /// <summary>Checks every value that an active cell uses.</summary>
    public void Check(Mesh mesh, string what, Func<double, bool> isValid)
    {
        mesh.CheckCount(Name, Location, Values.Length);
        int columns = mesh.Shape(Location).Columns;
        for (int n = 0; n < Values.Length; n++)
        {
            if (double.IsFinite(Values[n]) && isValid(Values[n]))
            {
                continue;
            }

            var (row, column) = Math.DivRem(n, columns);
            if (Location == Location.Nodes ? mesh.IsUsed(row, column) : mesh.IsActive(row, column))
            {
                string place = $"the {Location.Noun()} at row {row}, column {column}";
                string message = $"{Name} must be {what}, but is {Values[n]} at {place}.";
                throw new InputException(message) { Setting = Name };
            }
        }
    }

    /// <summary>At a node that is in use: its own value, or the mean of the active cells round it.</summary>
    public double AtNode(Mesh mesh, int row, int column)
    {
        if (Location == Location.Nodes)
        {
            return Values[row * mesh.Columns + column];
        }

        double sum = 0;
        int count = 0;
        ReadOnlySpan<(int Row, int Column)> cells =
        [
            (row, column),
            (row, column - 1),
            (row - 1, column),
            (row - 1, column - 1),
        ];
        foreach (var cell in cells)
        {
            if (mesh.IsActive(cell.Row, cell.Column))
            {
                sum += AtCell(mesh, cell.Row, cell.Column);
                count++;
            }
        }

        return sum / count;
    }

    /// <summary>At an active cell: its own value, or the mean of its corners.</summary>
    public double AtCell(Mesh mesh, int row, int column)
    {
        if (Location == Location.Cells)
        {
            return Values[row * (mesh.Columns - 1) + column];
        }

        double diagonal = AtNode(mesh, row, column) + AtNode(mesh, row + 1, column + 1);
        double otherDiagonal = AtNode(mesh, row, column + 1) + AtNode(mesh, row + 1, column);
        return 0.25 * (diagonal + otherDiagonal);
    }

    private static NamedArray Find(Setting setting, IReadOnlyDictionary<string, NamedArray> arrays)
    {
        setting.AllowKeys("array");
        string name = setting["array"].Text();
        if (!arrays.TryGetValue(name, out var array))
        {
            throw Names.Unknown("array", name, [.. arrays.Keys]);
        }

        return array;
    }

    private static NamedArray FromRows(Setting setting)
    {
        double[][] rows = [.. setting.Items("a list of rows").Select(row => row.Numbers())];
        int columns = rows.Length == 0 ? 0 : rows[0].Length;
        int ragged = Array.FindIndex(rows, row => row.Length != columns);
        if (ragged >= 0)
        {
            throw setting.Error($"has {columns} values in row 0 but {rows[ragged].Length} in row {ragged}");
        }

        return new NamedArray(rows.Length, columns, [.. rows.SelectMany(row => row)]);
    }
}
