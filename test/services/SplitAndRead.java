// With HBase's own client: splits a table at a row, and prints every cell as "row family:qualifier base64".
import java.util.Base64;
import org.apache.hadoop.hbase.*;
import org.apache.hadoop.hbase.client.*;

public class SplitAndRead {
  public static void main(String[] args) throws Exception {
    TableName name = TableName.valueOf(args[0]);
    try (Connection connection = ConnectionFactory.createConnection()) {
      Admin admin = connection.getAdmin();
      admin.split(name, args[1].getBytes());
      while (admin.getRegions(name).size() < 2 || !admin.isTableAvailable(name)) Thread.sleep(200);
      for (Result result : connection.getTable(name).getScanner(new Scan())) {
        for (Cell cell : result.rawCells()) {
          String column = new String(CellUtil.cloneFamily(cell)) + ":" + new String(CellUtil.cloneQualifier(cell));
          String value = Base64.getEncoder().encodeToString(CellUtil.cloneValue(cell));
          System.out.println("cell " + new String(result.getRow()) + " " + column + " " + value);
        }
      }
    }
  }
}
