using System.Runtime.InteropServices;
using Cche2d.Meshes;
using Cche2d.Simulation.Fields;

namespace Cche2d.Simulation;

/// <summary>Points at which time, surface, depth, u and v are recorded at the start and after every step.</summary>
internal sealed class Monitors
{
    public const int Columns = 5;

    private readonly FieldReader reader;
    private readonly (string Name, CellPlace Place, List<double> Records)[] points;

    public Monitors(FieldReader reader, (string Name, Point Place)[] points, Func<PointLocator> locator)
    {
        this.reader = reader;
        this.points =
        [
            .. points.Select(point =>
                (
                    point.Name,
                    locator().Find(point.Place)
                        ?? throw new InputException(
                            $"monitors.{point.Name}, at x = {point.Place.X}, y = {point.Place.Y}, lies in no active cell of the mesh."
                        )
                        {
                            Setting = $"monitors.{point.Name}",
                        },
                    new List<double>()
                )
            ),
        ];
    }

    public void Record(double time)
    {
        foreach (var (_, place, records) in points)
        {
            var (surface, depth, velocity) = reader.FlowAt(place);
            records.AddRange([time, surface, depth, velocity.X, velocity.Y]);
        }
    }

    public void Clear() => Array.ForEach(points, point => point.Records.Clear());

    /// <summary>Whole records, one after another.</summary>
    public ReadOnlySpan<double> Read(string name) =>
        CollectionsMarshal.AsSpan(
            Array.Find(points, point => point.Name == name).Records
                ?? throw Names.Unknown("monitor", name, [.. points.Select(point => point.Name)])
        );

    public void Visit(IStateVisitor visitor)
    {
        for (int n = 0; n < points.Length; n++)
        {
            visitor.Visit($"monitor.{n}", points[n].Records);
        }
    }
}
