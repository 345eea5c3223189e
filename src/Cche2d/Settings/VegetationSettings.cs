using Cche2d.Flow.Friction;
using Cche2d.Meshes;

namespace Cche2d.Settings;

/// <param name="Density">Stems on a square metre.</param>
/// <param name="Diameter">m.</param>
/// <param name="Height">m.</param>
internal sealed record VegetationSettings(
    MeshValues Density,
    MeshValues Diameter,
    MeshValues Height,
    double DragCoefficient
)
{
    /// <summary>Stands for stems that no water overtops (m).</summary>
    private const double Emergent = 1e5;

    public static VegetationSettings? Read(
        Setting vegetation,
        Mesh mesh,
        IReadOnlyDictionary<string, NamedArray> arrays
    )
    {
        if (vegetation.IsEmpty)
        {
            return null;
        }

        vegetation.AllowKeys("density", "diameter", "height", "drag_coefficient");
        return new(
            Values("density", "from 0 to 1e6 stems on a square metre", 1e6),
            Values("diameter", "from 0 to 10 m", 10),
            vegetation["height"].IsEmpty
                ? MeshValues.Uniform("height", mesh, Location.Nodes, Emergent)
                : Values("height", "zero or positive, in metres", Emergent),
            vegetation["drag_coefficient"]
                .OptionalNumber("from 0 to 100; it is usually near 1", drag => drag is >= 0 and <= 100) ?? 1
        );

        MeshValues Values(string key, string what, double most)
        {
            var values = MeshValues.Read(vegetation[key], mesh, arrays, Location.Nodes);
            values.Check(mesh, what, value => value >= 0 && value <= most);
            return values;
        }
    }

    public void Plant(Vegetation vegetation, Geometry geometry)
    {
        geometry.SetNodes(vegetation.Frontage, (row, column) =>
            Density.AtNode(geometry.Mesh, row, column) * Diameter.AtNode(geometry.Mesh, row, column)
        );
        geometry.SetNodes(vegetation.Height, (row, column) => Height.AtNode(geometry.Mesh, row, column));
    }
}
