using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Meshes.Lines;

namespace Cche2d.Settings;

/// <summary>Where an open boundary lies: on a side of the mesh, or along a line on the map.</summary>
internal abstract class BoundaryPlace(Setting setting)
{
    public abstract string DefaultName { get; }

    /// <summary>The sides of active cells that are open.</summary>
    public abstract IEnumerable<(Cell Cell, Side Side)> Sides { get; }

    protected Setting Setting => setting;

    /// <summary>Reads the places of all boundaries, and cuts the mesh along their lines.</summary>
    public static (BoundaryPlace[] Places, Mesh Mesh) ReadAll(
        Setting[] boundaries,
        bool[] areInlets,
        Mesh mesh
    )
    {
        OpeningPlace[] asked = [.. boundaries.Zip(areInlets, Ask)];
        mesh = new MeshCutter(mesh, asked).Cut();

        // The edges are found on the cut mesh, as they will be when a checkpoint of it is loaded.
        var cutter = new MeshCutter(mesh, asked);
        List<BoundaryPlace> places = [];
        foreach (var (n, setting) in boundaries.Index())
        {
            BoundaryPlace place = asked[n].Line is { } line
                ? new LinePlace(setting, n, mesh, line, cutter.InnerEdges(n), [.. places.OfType<LinePlace>()])
                : new SidePlace(setting, mesh);
            places.ForEach(place.CheckApartFrom);
            places.Add(place);
        }

        return ([.. places], mesh);

        OpeningPlace Ask(Setting setting, bool isInlet) =>
            setting["side"].IsList
                ? new OpeningPlace(LinePlace.ReadLine(setting), RimCells: [], isInlet)
                : new OpeningPlace(
                    Line: null,
                    [.. new SidePlace(setting, mesh).Sides.Select(side => side.Cell)],
                    isInlet
                );
    }

    /// <summary>In order along the opening; at least one.</summary>
    public abstract BoundaryEdge[] Edges(FlowFields flow);

    /// <summary>What the user should know about the place.</summary>
    public virtual IEnumerable<string> Warnings(string name) => [];

    protected virtual void CheckApartFrom(BoundaryPlace other)
    {
        foreach (var (cell, _) in Sides.Intersect(other.Sides).Take(1))
        {
            throw setting.Error(
                $"overlaps {other.Setting.Path} at the cell at row {cell.Row}, column {cell.Column}"
            );
        }
    }
}
