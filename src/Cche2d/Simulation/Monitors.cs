using System.Runtime.InteropServices;
using Cche2d.Meshes;
using Cche2d.Simulation.Fields;

namespace Cche2d.Simulation;

/// <summary>
/// Points at which time, surface, depth, u and v are recorded at the start and after every step. The
/// structures are recorded with them.
/// </summary>
internal sealed class Monitors(
    FieldReader reader,
    (string Name, Point Place)[] places,
    Mesh mesh,
    StructureRecords structures
)
{
    public const int Columns = 5;

    private readonly Monitor[] points =
    [
        .. places.Select(point => Locate(point.Name, point.Place, mesh.Locator)),
    ];

    private readonly Dictionary<string, int> numbers = places
        .Index()
        .ToDictionary(place => place.Item.Name, place => place.Index);

    public StructureRecords Structures => structures;

    public void Record(double time)
    {
        structures.Record(time);
        RecordPoints(time);
    }

    public void RecordPoints(double time)
    {
        foreach (var point in points)
        {
            var (surface, depth, velocity) = reader.FlowAt(point.Place);
            point.Records.AddRange([time, surface, depth, velocity.X, velocity.Y]);
        }
    }

    public void Clear()
    {
        structures.Clear();
        Array.ForEach(points, point => point.Records.Clear());
    }

    /// <summary>Whole records, one after another.</summary>
    public ReadOnlySpan<double> Read(string name) =>
        numbers.TryGetValue(name, out int n)
            ? CollectionsMarshal.AsSpan(points[n].Records)
            : throw Names.Unknown("monitor", name, [.. points.Select(point => point.Name)]);

    public void Visit(IStateVisitor visitor)
    {
        for (int n = 0; n < points.Length; n++)
        {
            visitor.Visit($"monitor.{n}", points[n].Records);
        }
    }

    private static Monitor Locate(string name, Point point, PointLocator locator)
    {
        if (locator.Find(point) is { } place)
        {
            return new Monitor(name, place, Records: []);
        }

        string path = $"monitors.{name}";
        string message = $"{path}, at x = {point.X}, y = {point.Y}, lies in no active cell of the mesh.";
        throw new InputException(message) { Setting = path };
    }

    private sealed record Monitor(string Name, CellPlace Place, List<double> Records);
}
