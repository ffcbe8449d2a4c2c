import assert from "node:assert/strict";
import { textsOf } from "../../src/base/notice.ts";
import { BlockDecoder } from "../../src/io/decode_blocks.ts";

const tables = new Map();

/** Text in a legacy encoding, by turning its decoder round. */
function encode(text, encoding) {
  if (!tables.has(encoding)) {
    const decoder = new TextDecoder(encoding);
    const table = new Map();
    for (let code = 0xfefe; code >= 0; code--) {
      if (code > 0xff && code < 0x8140) continue;
      const bytes = code > 0xff ? [code >> 8, code & 0xff] : [code];
      table.set(decoder.decode(Uint8Array.from(bytes)), bytes);
    }
    tables.set(encoding, table);
  }
  return Uint8Array.from([...text].flatMap((character) => tables.get(encoding).get(character)));
}

function read(text, encoding, options) {
  const decoder = new BlockDecoder("a.csv", options);
  decoder.push(encode(text, encoding));
  return { text: decoder.finish().trimEnd(), said: textsOf(decoder.notices).join() };
}

const CLEAR = {
  shift_jis: [
    "地点,年月日,平均気温(℃),降水量の合計(mm)\n東京,2020/1/1,5.5,0\n札幌,2020/1/1,-4.1,2",
    "name,x\n那覇,1\n鹿児島,2\n津,3\nつくば,4\n父島A,5\n室蘭,6",
    "宗谷岬,ｿｳﾔﾐｻｷ,1\n稚内,ﾜｯｶﾅｲ,2\n礼文,ﾚﾌﾞﾝ,3\n声問,ｺｴﾄｲ,4",
  ],
  gbk: [
    "站名,经度,纬度,气温(℃)\n北京,116,40,3\n乌鲁木齐,87,43,-9\n硚口,1,2,3",
    "北京 116.4",
    "站名,經度,緯度,氣溫\n臺北,1\n高雄,2\n花蓮,3\n廣州,4",
  ],
  "windows-1252": [
    "L’Aquila,1\nSant’Angelo,2\nŠibenik,3",
    "“L’Isle”,1\nCœur d’Alene,45°30’N",
    "München,1\nConceição,2\nOrléans,3",
  ],
  "windows-1251": ["Томск,1\nМосква,2\nЯкутск,3", "ТОМСК,1\nМОСКВА,2\nОМСК,3\nКАЗАНЬ,4"],
};

Deno.test("Shift-JIS is told from GBK and the Windows code pages, with no warning", () => {
  for (const [encoding, texts] of Object.entries(CLEAR)) {
    for (const text of texts) assert.deepEqual(read(text, encoding), { text, said: "" });
  }
});

Deno.test("where another encoding fits, the warning names both, and --encoding settles it", () => {
  const doubtful = [
    ["東京,1", "shift_jis", /a\.csv: Took the text for Japanese.*--encoding gbk/],
    ["ｻｯﾎﾟﾛ,1\nﾄｳｷｮｳ,2\nｵｵｻｶ,3\nｾﾝﾀﾞｲ,4", "shift_jis", /--encoding shift_jis/],
    ["서울,1\n부산,2\n대구,3\n인천,4", "euc-kr", /for Chinese.*--encoding euc-kr/],
    ["測站,氣溫\n臺北,1\n高雄,2\n台中,3\n花蓮,4", "big5", /--encoding big5/],
  ];
  for (const [text, encoding, pattern] of doubtful) {
    assert.match(read(text, encoding).said, pattern);
    assert.deepEqual(read(text, encoding, { encoding }), { text, said: "" });
  }
});
