using Cche2d.Flow.Boundaries;
using Cche2d.Meshes;

namespace Cche2d.Simulation.Settings;

internal enum BoundaryKind
{
    Discharge,
    Stage,
}

/// <summary>One open boundary: the edges of a side from its first node to its last.</summary>
internal sealed record BoundarySettings(BoundaryKind Kind, string Name, Side Side, int FirstNode, int LastNode, Forcing Forcing)
{
    private static readonly string[] SideNames = ["west", "east", "south", "north"];

    public static BoundarySettings[] ReadAll(Setting list, Mesh mesh)
    {
        var items = list.IsEmpty ? [] : list.Items("a list of boundaries");
        BoundarySettings[] all = [.. items.Select(item => Read(item, mesh))];
        for (int later = 0; later < all.Length; later++)
        {
            for (int earlier = 0; earlier < later; earlier++)
            {
                var (a, b) = (all[earlier], all[later]);
                int first = Math.Max(a.FirstNode, b.FirstNode), last = Math.Min(a.LastNode, b.LastNode);
                if (a.Side == b.Side && first < last)
                {
                    throw items[later].Error($"overlaps {items[earlier].Path} on the {SideNames[(int)a.Side]} side, from node {first} to node {last}");
                }

                if (a.Name == b.Name && !(items[earlier]["name"].IsEmpty && items[later]["name"].IsEmpty))
                {
                    throw items[later].Error($"has the same name, '{a.Name}', as {items[earlier].Path}");
                }
            }
        }

        return all;
    }

    /// <summary>A number, or {"type": "series", "times": […], "values": […]}.</summary>
    public static Forcing ReadForcing(Setting setting)
    {
        if (!setting.IsObject)
        {
            return new Constant(setting.Number("a finite number or a series", _ => true));
        }

        setting.Kind("series");
        setting.AllowKeys("type", "times", "values");
        double[] times = setting["times"].Numbers(), values = setting["values"].Numbers();
        if (times.Length != values.Length || times.Length == 0)
        {
            throw setting.Error($"needs as many times as values, and at least one, but has {times.Length} times and {values.Length} values");
        }

        for (int n = 1; n < times.Length; n++)
        {
            if (times[n] <= times[n - 1])
            {
                throw setting["times"].Error($"must increase, but item {n} is {times[n]} after {times[n - 1]}");
            }
        }

        return new Series(times, values);
    }

    private static BoundarySettings Read(Setting setting, Mesh mesh)
    {
        var (kind, valueKey) = setting.Kind("discharge", "stage") == "discharge" ? (BoundaryKind.Discharge, "q") : (BoundaryKind.Stage, "level");
        setting.AllowKeys("type", "side", "span", "name", valueKey);
        string sideName = setting["side"].Choice(SideNames);
        var side = (Side)Array.IndexOf(SideNames, sideName);
        var (first, last) = ReadSpan(setting["span"], side is Side.West or Side.East ? mesh.Rows : mesh.Columns);
        bool touchesWater = Enumerable.Range(first, last - first).Any(n => side switch
        {
            Side.West => mesh.IsActive(n, 0),
            Side.East => mesh.IsActive(n, mesh.Columns - 2),
            Side.South => mesh.IsActive(0, n),
            _ => mesh.IsActive(mesh.Rows - 2, n),
        });
        return touchesWater
            ? new(kind, setting["name"].IsEmpty ? sideName : setting["name"].Text(), side, first, last, ReadForcing(setting[valueKey]))
            : throw setting.Error($"touches no active cell on the {sideName} side, from node {first} to node {last}");
    }

    private static (int First, int Last) ReadSpan(Setting span, int nodes)
    {
        if (span.IsEmpty)
        {
            return (0, nodes - 1);
        }

        string expected = $"two node indices (first, last) with 0 ≤ first < last ≤ {nodes - 1}";
        return span.IsList && span.Numbers() is [var first, var last]
            && double.IsInteger(first) && double.IsInteger(last) && first >= 0 && first < last && last < nodes
            ? ((int)first, (int)last)
            : throw span.Expected(expected);
    }
}
