using Cche2d.Formats;
using Cche2d.Processes;
using Cche2d.Settings;

namespace Cche2d.Simulation;

/// <summary>
/// A model from a TOML file: its settings, and its mesh under "mesh". Paths in it start from its folder.
/// </summary>
internal static class CaseFile
{
    /// <param name="check">Further checks, whose errors are given their line too.</param>
    public static Model Open(string path, Action<Model>? check = null)
    {
        var toml = new TomlFile(path);
        Model? model = null;
        try
        {
            model = Build(toml, folder: Path.GetDirectoryName(path) ?? "");
            check?.Invoke(model);
            return model;
        }
        catch (InputException error)
        {
            model?.Dispose();
            throw toml.Locate(WithAdvice(error));
        }
    }

    private static Model Build(TomlFile toml, string folder)
    {
        var root = Setting.Parse(toml.Root.ToJsonString(), "");
        root.AllowKeys(["mesh", .. ProcessRegistry.Schema.Keys]);
        if (root["mesh"].IsEmpty)
        {
            throw new InputException("There is no [mesh] table.");
        }

        var noArrays = new Dictionary<string, NamedArray>();
        var mesh = MeshSettings.Read(root["mesh"], noArrays, folder);
        toml.Root.Remove("mesh");
        var model = Model.Create(mesh, toml.Root.ToJsonString(), noArrays, folder);
        model.Settings.Warnings.AddRange(mesh.Warnings);
        return model;
    }

    /// <summary>In TOML, a key that follows a table belongs to it.</summary>
    private static InputException WithAdvice(InputException error)
    {
        bool isUnknown = error.Message.StartsWith("Unknown key", StringComparison.Ordinal);
        bool isMisplaced = isUnknown && ProcessRegistry.Schema.Keys.Contains(error.Setting?.Split('.')[^1]);
        string advice = $"{error.Message} A setting of the whole model goes above the first [table].";
        return isMisplaced ? new InputException(advice) { Setting = error.Setting } : error;
    }
}
