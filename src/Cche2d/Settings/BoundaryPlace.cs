using Cche2d.Flow.Boundaries;
using Cche2d.Flow.State;
using Cche2d.Meshes;
using Cche2d.Meshes.Lines;
using Cche2d.Meshes.Subgrid;

namespace Cche2d.Settings;

/// <summary>Where an open boundary lies: on a side of the mesh, or along a line on the map.</summary>
internal abstract class BoundaryPlace(Setting setting)
{
    /// <summary>An opening is choked if this share of the river's conveyance is closed.</summary>
    protected const double ChokedShare = 0.25;

    public abstract string DefaultName { get; }

    /// <summary>The sides of active cells that are open.</summary>
    public abstract IEnumerable<(Cell Cell, Side Side)> Sides { get; }

    protected Setting Setting => setting;

    /// <summary>Reads the places of all boundaries, and cuts the mesh along their lines.</summary>
    public static (BoundaryPlace[] Places, Mesh Mesh) ReadAll(
        Setting[] boundaries,
        Passing[] passings,
        Mesh mesh,
        InnerWater water
    )
    {
        OpeningPlace[] asked = [.. boundaries.Zip(passings, Ask)];
        var whole = new MeshCutter(mesh, asked, water);
        mesh = whole.Cut();

        // The edges are found on the cut mesh, as they will be when a checkpoint of it is loaded.
        var cutter = new MeshCutter(mesh, asked, water);
        List<BoundaryPlace> places = [];
        List<BoundaryPlace> onSides = [];
        Dictionary<(Cell, Side), BoundaryPlace> owners = [];
        foreach (var (n, setting) in boundaries.Index())
        {
            BoundaryPlace place = asked[n].Line is { } line
                ? new LinePlace(setting, n, mesh, line, cutter.InnerEdges(n), owners)
                {
                    HasCut = whole.Cuts(n),
                    IsGuessed = whole.Guessed.Contains(n),
                }
                : new SidePlace(setting, mesh);
            if (place is SidePlace)
            {
                onSides.ForEach(place.CheckApartFrom);
                onSides.Add(place);
            }

            foreach (var side in place.Sides)
            {
                if (!owners.TryAdd(side, place))
                {
                    place.CheckApartFrom(owners[side]);
                }
            }

            places.Add(place);
        }

        return ([.. places], mesh);

        OpeningPlace Ask(Setting setting, Passing passing) =>
            setting["side"].IsList
                ? new OpeningPlace(LinePlace.ReadLine(setting), RimCells: [], passing)
                : new OpeningPlace(
                    Line: null,
                    [.. new SidePlace(setting, mesh).Sides.Select(side => side.Cell)],
                    passing
                );
    }

    /// <summary>In order along the opening; at least one.</summary>
    public abstract BoundaryEdge[] Edges(FlowFields flow);

    /// <summary>What the user should know about the place.</summary>
    public virtual IEnumerable<string> Warnings(string name, FineBed? fine) => [];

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
