using System.Globalization;
using System.Text;
using VslamEval.Files;
using VslamEval.Rendering.PovRay.Language;

namespace VslamEval.Rendering.PovRay.Confirming;

/// <summary>Collects many small shapes into meshes, which POV-Ray parses far faster than separate objects.</summary>
/// <remarks>
/// POV-Ray holds a mesh's vertices as floats, and only its transform as doubles. So space is cut into cubic cells, and
/// each cell gets a mesh whose vertices count from its corner. A shape is then as exact a kilometre from the origin as
/// beside it.
/// </remarks>
internal sealed class CellMeshes
{
    private const int CornersOfTriangle = 3;

    /// <summary>
    /// An object's bounding box is of floats too, and that of one tiny shape could round to nothing. These two specks
    /// outside the cell keep it wide.
    /// </summary>
    private const string SpeckVertices =
        ",<-1,-1,-1>,<-1,-1,-0.999999>,<-1,-0.999999,-1>,<2,2,2>,<2,2,2.000001>,<2,2.000001,2>";

    private readonly Dictionary<Cell, Mesh> _meshOfCell = [];
    private readonly List<Mesh> _meshes = [];

    public MeshFace AddTriangle(double cellSize, Vector3d[] corners)
    {
        var mesh = MeshFor(cellSize, corners);
        var first = mesh.AddVertices(corners);
        mesh.AddFace(first, first + 1, first + 2);
        return new MeshFace(mesh.Index, mesh.FaceCount - 1);
    }

    public void AddTetrahedron(double cellSize, Vector3d[] corners)
    {
        var mesh = MeshFor(cellSize, corners);
        var first = mesh.AddVertices(corners);
        mesh.AddFace(first, first + 1, first + 2);
        mesh.AddFace(first, first + 1, first + 3);
        mesh.AddFace(first, first + 2, first + 3);
        mesh.AddFace(first + 1, first + 2, first + 3);
    }

    /// <summary>The number of each face, counted through all meshes in the order in which they are written.</summary>
    public int[] NumberFaces(List<MeshFace> faces)
    {
        var facesBefore = new int[_meshes.Count];
        for (var mesh = 1; mesh < _meshes.Count; mesh++)
        {
            facesBefore[mesh] = facesBefore[mesh - 1] + _meshes[mesh - 1].FaceCount;
        }

        return [.. faces.Select(face => facesBefore[face.Mesh] + face.Face)];
    }

    /// <summary>Writes the meshes as objects of the scene, each with these modifiers.</summary>
    public void WriteObjects(StringBuilder source, string modifiers)
    {
        foreach (var mesh in _meshes)
        {
            mesh.AddSpecks();
            mesh.Write(source, modifiers);
        }
    }

    /// <summary>Declares the meshes without placing them, and returns their names.</summary>
    public List<string> WriteDeclarations(StringBuilder source, string prefix)
    {
        var names = new List<string>();
        foreach (var mesh in _meshes)
        {
            var name = $"{prefix}{mesh.Index}";
            source.Append("#declare ").Append(name).Append(" = ");
            mesh.Write(source, "hierarchy off");
            names.Add(name);
        }

        return names;
    }

    private Mesh MeshFor(double cellSize, Vector3d[] corners)
    {
        var (x, y, z) = (corners[0] + corners[1] + corners[2]) / (CornersOfTriangle * cellSize);
        var cell = new Cell(cellSize * new Vector3d(Math.Floor(x), Math.Floor(y), Math.Floor(z)), cellSize);
        if (!_meshOfCell.TryGetValue(cell, out var mesh))
        {
            mesh = new Mesh(_meshes.Count, cell);
            _meshOfCell.Add(cell, mesh);
            _meshes.Add(mesh);
        }

        return mesh;
    }

    private readonly record struct Cell(Vector3d Corner, double Size);

    /// <summary>The lists of one mesh, as text in which each entry starts with a comma.</summary>
    private sealed class Mesh(int index, Cell cell)
    {
        private readonly StringBuilder _vertices = new();
        private readonly StringBuilder _faces = new();
        private int _vertexCount;

        public int Index => index;

        public int FaceCount { get; private set; }

        /// <summary>Returns the index of the first.</summary>
        public int AddVertices(Vector3d[] vertices)
        {
            foreach (var vertex in vertices)
            {
                var (x, y, z) = (vertex - cell.Corner) / cell.Size;
                _vertices.Append(CultureInfo.InvariantCulture, $",<{(float)x},{(float)y},{(float)z}>");
            }

            _vertexCount += vertices.Length;
            return _vertexCount - vertices.Length;
        }

        public void AddFace(int first, int second, int third)
        {
            _faces.Append(CultureInfo.InvariantCulture, $",<{first},{second},{third}>");
            FaceCount++;
        }

        public void AddSpecks()
        {
            _vertices.Append(SpeckVertices);
            for (var speck = 0; speck < 2; speck++)
            {
                AddFace(_vertexCount, _vertexCount + 1, _vertexCount + 2);
                _vertexCount += CornersOfTriangle;
            }
        }

        public void Write(StringBuilder source, string modifiers)
        {
            source.Append("mesh2 { vertex_vectors { ").Append(_vertexCount).Append(_vertices).Append(" }\n");
            source.Append("face_indices { ").Append(FaceCount).Append(_faces).Append(" }\n");
            var placement = $"scale {Number.Format(cell.Size)} translate {PovSource.Vector(cell.Corner)}";
            source.Append(modifiers).Append(' ').Append(placement).Append(" }\n");
        }
    }
}

/// <summary>A triangle of <see cref="CellMeshes"/>: which mesh has it, and which of its faces it is.</summary>
internal readonly record struct MeshFace(int Mesh, int Face);
