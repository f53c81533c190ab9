<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<TS version="2.1" language="ja">
<context>
<name>HybridGeoid</name>
<message>
<source>Every {interval}</source>
<translation>{interval} ごと</translation>
</message>
<message>
<source>There is no raster layer or file “{name}”.</source>
<translation>「{name}」というラスタレイヤやファイルはありません。</translation>
</message>
<message>
<source>Several layers are named “{name}”. Rename one, or give its id.</source>
<translation>「{name}」という名前のレイヤが複数あります。名前を変えるか、レイヤ ID を指定してください。</translation>
</message>
<message>
<source>The geometry must be one point. Try centroid($geometry).</source>
<translation>ジオメトリは1つの点にしてください。centroid($geometry) が使えます。</translation>
</message>
<message>
<source>The point has no known CRS. Give one as the third argument.</source>
<translation>点の CRS が不明です。第3引数で指定してください。</translation>
</message>
<message>
<source>The geoid height N in metres at a point, by bilinear interpolation. NULL outside the geoid.</source>
<translation>双一次補間で求めた、点のジオイド高 N（m）。ジオイド・モデルの範囲外では NULL です。</translation>
</message>
<message>
<source>The name or id of a geoid raster, or the path of a grid file</source>
<translation>ジオイドのラスタの名前か ID、またはグリッドファイルのパス</translation>
</message>
<message>
<source>A point</source>
<translation>点</translation>
</message>
<message>
<source>The point's CRS, if it is not that of the current layer</source>
<translation>点の CRS（現在のレイヤと異なる場合）</translation>
</message>
<message>
<source>Syntax</source>
<translation>構文</translation>
</message>
<message>
<source>Arguments</source>
<translation>引数</translation>
</message>
<message>
<source>Example</source>
<translation>例</translation>
</message>
<message>
<source>Geoid height</source>
<translation>ジオイド高</translation>
</message>
<message>
<source>{name} holds corrections, errors or differences. Choose the geoid itself.</source>
<translation>{name} は補正量、誤差または較差のグリッドです。ジオイド・モデル本体を選んでください。</translation>
</message>
<message>
<source>The point is {reason}, so it has no geoid height.</source>
<translation>この点は{reason}にあるため、ジオイド高を求められません。</translation>
</message>
<message>
<source>Click the map, or type a place.</source>
<translation>地図をクリックするか、座標を入力してください。</translation>
</message>
<message>
<source>Error ±{error} cm (1σ)</source>
<translation>誤差 ±{error} cm（1σ）</translation>
</message>
<message>
<source>Base {base} m, correction {correction} m</source>
<translation>重力ジオイド {base} m、補正量 {correction} m</translation>
</message>
<message>
<source>Name</source>
<translation>名前</translation>
</message>
<message>
<source>Error</source>
<translation>誤差</translation>
</message>
<message>
<source>Latitude</source>
<translation>緯度</translation>
</message>
<message>
<source>Longitude</source>
<translation>経度</translation>
</message>
<message>
<source>Base</source>
<translation>重力ジオイド</translation>
</message>
<message>
<source>Correction</source>
<translation>補正量</translation>
</message>
<message>
<source>Geoid</source>
<translation>ジオイド</translation>
</message>
<message>
<source>CRS</source>
<translation>CRS</translation>
</message>
<message>
<source>Note</source>
<translation>備考</translation>
</message>
<message>
<source>Geoid Lookup</source>
<translation>ジオイド高の計算</translation>
</message>
<message>
<source>Look Up</source>
<translation>計算</translation>
</message>
<message>
<source>Ellipsoidal h (m)</source>
<translation>楕円体高 h (m)</translation>
</message>
<message>
<source>Levelled H (m)</source>
<translation>標高 H (m)</translation>
</message>
<message>
<source>Type either height</source>
<translation>どちらかを入力</translation>
</message>
<message>
<source>Copy the selected rows, or all</source>
<translation>選択した行（なければ全行）をコピー</translation>
</message>
<message>
<source>Save the list as CSV…</source>
<translation>一覧を CSV で保存…</translation>
</message>
<message>
<source>Remove the selected rows, or all</source>
<translation>選択した行（なければ全行）を削除</translation>
</message>
<message>
<source>The map has no CRS. Set one in the project's properties.</source>
<translation>地図に CRS がありません。プロジェクトのプロパティで設定してください。</translation>
</message>
<message>
<source>Add a geoid raster to the map, or choose a grid file with “…”.</source>
<translation>ジオイドのラスタを地図に追加するか、「…」でグリッドファイルを選んでください。</translation>
</message>
<message>
<source>Save the list</source>
<translation>一覧の保存</translation>
</message>
<message>
<source>Use a grid file of any format</source>
<translation>任意の形式のグリッドファイルを使う</translation>
</message>
<message>
<source>Choose a geoid grid</source>
<translation>ジオイドのグリッドを選択</translation>
</message>
<message>
<source>That is not a latitude and a longitude. Are they swapped?</source>
<translation>緯度と経度として正しくありません。逆になっていませんか。</translation>
</message>
<message>
<source>Northing</source>
<translation>北方向の座標</translation>
</message>
<message>
<source>Easting</source>
<translation>東方向の座標</translation>
</message>
<message>
<source>“{text}” is not a number. Write it as 123.456.</source>
<translation>「{text}」は数値ではありません。123.456 のように入力してください。</translation>
</message>
<message>
<source>{folder} holds no result to show.</source>
<translation>{folder} には表示できる結果がありません。</translation>
</message>
<message>
<source>Cannot write {path}. Check the folder.</source>
<translation>{path} に書き込めません。フォルダを確認してください。</translation>
</message>
<message>
<source>+{length} (bar up)</source>
<translation>+{length}（上向き）</translation>
</message>
<message>
<source>−{length} (bar down)</source>
<translation>−{length}（下向き）</translation>
</message>
<message>
<source>Outlier, left out</source>
<translation>異常値（不使用）</translation>
</message>
<message>
<source>Suspect, used</source>
<translation>要確認（使用）</translation>
</message>
<message>
<source>Excluded</source>
<translation>手動で除外</translation>
</message>
<message>
<source>Skipped</source>
<translation>使用不可</translation>
</message>
<message>
<source>Used</source>
<translation>使用</translation>
</message>
<message>
<source>QGIS cannot open {path}. Check that the file is still there.</source>
<translation>QGIS で {path} を開けません。ファイルがあるか確認してください。</translation>
</message>
<message>
<source>Residuals</source>
<translation>残差</translation>
</message>
<message>
<source>Contours (m)</source>
<translation>等値線 (m)</translation>
</message>
<message>
<source>Shading</source>
<translation>陰影</translation>
</message>
<message>
<source>Leave-one-out residuals</source>
<translation>LOOCV の残差</translation>
</message>
<message>
<source>Internal residuals</source>
<translation>内部評価の残差</translation>
</message>
<message>
<source>Differences from the base</source>
<translation>ジオイド較差</translation>
</message>
<message>
<source>One standard deviation</source>
<translation>標準偏差（1σ）</translation>
</message>
<message>
<source>Geoid − base</source>
<translation>ジオイド − 重力ジオイド</translation>
</message>
<message>
<source>{name}, beyond 180°</source>
<translation>{name}（経度180°以遠）</translation>
</message>
<message>
<source>{path} holds no values to draw.</source>
<translation>{path} には描画できる値がありません。</translation>
</message>
<message>
<source>Automatic</source>
<translation>自動</translation>
</message>
<message>
<source>Target accuracy</source>
<translation>目標精度</translation>
</message>
<message>
<source>The accuracy that your job needs. It sets the verdict, and not the model.</source>
<translation>作業に必要な精度です。判定にだけ使い、モデルは変わりません。</translation>
</message>
<message>
<source>Method</source>
<translation>手法</translation>
</message>
<message>
<source>Collocation suits most networks and gives an error map. The spline suits a small, dense one, such as an island. The finite-difference surface is for comparison.</source>
<translation>最小自乗コロケーションは多くの観測網に適し、誤差の分布も得られます。スプラインは島のような狭く密な観測網に適します。差分法の曲面は比較用です。</translation>
</message>
<message>
<source>Trend</source>
<translation>トレンド</translation>
</message>
<message>
<source>What is taken out first: the offset and tilt between your datum and the base.</source>
<translation>最初に取り除く成分で、標高基準と重力ジオイドの間のオフセットと傾斜です。</translation>
</message>
<message>
<source>Covariance</source>
<translation>共分散</translation>
</message>
<message>
<source>How far a point's influence reaches. Classic fits a curve to pairs of points, as for Japan's national model. Automatic weighs many curves by how well they explain the points, and is safer on a small network.</source>
<translation>各点の影響が及ぶ範囲を決めます。「従来法」は日本の全国モデルと同様に、点の組から求めた経験共分散に曲線を当てはめます。「自動」は多数の曲線をデータへの適合度で評価するもので、点が少ないときはこちらが安全です。</translation>
</message>
<message>
<source>Bin width</source>
<translation>区間の幅</translation>
</message>
<message>
<source>Pairs of points are sorted by distance into bins this wide. 1′ is 1.85 km.</source>
<translation>点の組を角距離によってこの幅の区間に分けます。1′ は 1.85 km です。</translation>
</message>
<message>
<source>Fit out to</source>
<translation>当てはめ範囲</translation>
</message>
<message>
<source>Pairs further apart than this do not shape the covariance curve.</source>
<translation>これより離れた点の組は、共分散関数の当てはめに使いません。</translation>
</message>
<message>
<source>Tension</source>
<translation>テンション</translation>
</message>
<message>
<source>Near 0 the surface bends like a steel plate; near 1 it is taut, like a tent.</source>
<translation>0 に近いと鋼板のようにたわみ、1 に近いとテントのように張った曲面になります。</translation>
</message>
<message>
<source>Tension length</source>
<translation>テンションの距離</translation>
</message>
<message>
<source>The distance over which the tension takes hold; by default, the points' spacing.</source>
<translation>テンションが効き始める距離です。既定値は点の間隔です。</translation>
</message>
<message>
<source>Noise</source>
<translation>ノイズ</translation>
</message>
<message>
<source>The survey error of a typical point. More noise gives a smoother surface; with 0 it passes through every point, blunders included.</source>
<translation>標準的な点の測量誤差です。大きいほど曲面は滑らかになります。0 では、誤りのある点も含めてすべての点を通ります。</translation>
</message>
<message>
<source>Outlier limit</source>
<translation>異常値の閾値</translation>
</message>
<message>
<source>Off</source>
<translation>なし</translation>
</message>
<message>
<source>A point that misses the model by more than this is left out, and listed.</source>
<translation>モデルとの差がこの値を超える点は使わず、一覧に示します。</translation>
</message>
<message>
<source>Covariates</source>
<translation>共変量</translation>
</message>
<message>
<source>Rasters that join the trend. An elevation model can help where the base is too coarse for the mountains. The results say whether it did.</source>
<translation>トレンドに加えるラスタです。山地で重力ジオイドの分解能が足りないときは、標高モデルが役立つことがあります。効果の有無は結果に示します。</translation>
</message>
<message>
<source>Islands</source>
<translation>離島</translation>
</message>
<message>
<source>Each polygon is on a height datum of its own, and gets its own offset.</source>
<translation>各ポリゴンを独自の標高基準をもつ地域とし、個別のオフセットを求めます。</translation>
</message>
<message>
<source>Polygons</source>
<translation>ポリゴン</translation>
</message>
<message>
<source>The model gives heights only inside these.</source>
<translation>この内側でだけジオイド高を与えます。</translation>
</message>
<message>
<source>Distance</source>
<translation>距離</translation>
</message>
<message>
<source>No limit</source>
<translation>制限なし</translation>
</message>
<message>
<source>The model gives heights only this near to a point.</source>
<translation>データ点からこの距離以内でだけジオイド高を与えます。</translation>
</message>
<message>
<source>Older model</source>
<translation>旧モデル</translation>
</message>
<message>
<source>None: empty outside</source>
<translation>なし：範囲外は値なし</translation>
</message>
<message>
<source>An older geoid that fills the grid beyond the area of use.</source>
<translation>適用範囲の外側を埋める旧ジオイド・モデルです。</translation>
</message>
<message>
<source>Model name</source>
<translation>モデル名</translation>
</message>
<message>
<source>Heads the report and the layer group.</source>
<translation>レポートとレイヤグループの見出しになります。</translation>
</message>
<message>
<source>Extent</source>
<translation>範囲</translation>
</message>
<message>
<source>The outermost nodes, in degrees. By default, the points and a margin.</source>
<translation>最も外側の格子点の位置（度）です。既定ではデータ点の範囲に余白を加えます。</translation>
</message>
<message>
<source>Step</source>
<translation>格子間隔</translation>
</message>
<message>
<source>The spacing of the nodes in latitude, then in longitude. 1′ is 1.85 km.</source>
<translation>緯度方向、経度方向の順の格子間隔です。1′ は 1.85 km です。</translation>
</message>
<message>
<source>Output CRS</source>
<translation>出力の CRS</translation>
</message>
<message>
<source>As the points</source>
<translation>データ点と同じ</translation>
</message>
<message>
<source>The frame that your GNSS heights are in. Heights are never shifted.</source>
<translation>GNSS の楕円体高が準拠する基準系です。高さの値は変換しません。</translation>
</message>
<message>
<source>Height datum</source>
<translation>標高基準</translation>
</message>
<message>
<source>Not stated</source>
<translation>指定なし</translation>
</message>
<message>
<source>The datum of the levelled heights: a code such as EPSG:6695, or a name.</source>
<translation>標高の基準です。EPSG:6695 のようなコード、または名称で指定します。</translation>
</message>
<message>
<source>Building {name}</source>
<translation>{name} の構築</translation>
</message>
<message>
<source>Refitting the geoid</source>
<translation>ジオイド・モデルの再計算</translation>
</message>
<message>
<source>The refit was cancelled.</source>
<translation>再計算をキャンセルしました。</translation>
</message>
<message>
<source>Comparing covariances</source>
<translation>共分散の比較</translation>
</message>
<message>
<source>Reading the points</source>
<translation>データ点を読み込み中</translation>
</message>
<message>
<source>Drawing the maps</source>
<translation>地図を作成中</translation>
</message>
<message>
<source>These excluded points have moved or are gone, so are no longer excluded: {names}.</source>
<translation>除外していた次の点は移動または削除されたため、除外を解除しました：{names}。</translation>
</message>
<message>
<source>Cancel</source>
<translation>キャンセル</translation>
</message>
<message>
<source>Build</source>
<translation>構築</translation>
</message>
<message>
<source>Load recipe…</source>
<translation>レシピを読み込む…</translation>
</message>
<message>
<source>Save recipe…</source>
<translation>レシピを保存…</translation>
</message>
<message>
<source>Reset all settings</source>
<translation>すべての設定をリセット</translation>
</message>
<message>
<source>Recipe</source>
<translation>レシピ</translation>
</message>
<message>
<source>′ of latitude</source>
<translation>′（緯度）</translation>
</message>
<message>
<source>Latitude: automatic</source>
<translation>緯度：自動</translation>
</message>
<message>
<source>′ of longitude</source>
<translation>′（経度）</translation>
</message>
<message>
<source>Longitude: automatic</source>
<translation>経度：自動</translation>
</message>
<message>
<source>Synthetic base geoid</source>
<translation>合成データの重力ジオイド</translation>
</message>
<message>
<source>Synthetic points</source>
<translation>合成データの点</translation>
</message>
<message>
<source>Z of the geometry</source>
<translation>ジオメトリの Z 値</translation>
</message>
<message>
<source>Rows read: {count:,}.</source>
<translation>読み込んだ行：{count:,}。</translation>
</message>
<message>
<source>Rows that cannot be used: {count:,}.</source>
<translation>使用できない行：{count:,}。</translation>
</message>
<message>
<source>Area of use</source>
<translation>適用範囲</translation>
</message>
<message>
<source>Output grid</source>
<translation>出力グリッド</translation>
</message>
<message>
<source>Advanced</source>
<translation>詳細設定</translation>
</message>
<message>
<source>Fit</source>
<translation>当てはめ</translation>
</message>
<message>
<source>Island name</source>
<translation>島の名前</translation>
</message>
<message>
<source>Names each island in the report.</source>
<translation>レポートで各島の名前に使います。</translation>
</message>
<message>
<source>Import survey points</source>
<translation>測量点をインポート</translation>
</message>
<message>
<source>Use all</source>
<translation>すべて使う</translation>
</message>
<message>
<source>Tick every point again.</source>
<translation>すべての点にチェックを付け直します。</translation>
</message>
<message>
<source>None: fit the points alone</source>
<translation>なし：データ点だけで構築</translation>
</message>
<message>
<source>A gravimetric geoid, such as EGM2008 or your country's, gives the shape between the points. Choose a layer, a grid file in any format, or one installed with PROJ.</source>
<translation>EGM2008 や各国の重力ジオイド・モデルが、点と点の間の起伏を与えます。レイヤ、任意の形式のグリッドファイル、または PROJ にインストール済みのものを選びます。</translation>
</message>
<message>
<source>Base geoid</source>
<translation>重力ジオイド・モデル</translation>
</message>
<message>
<source>Output folder</source>
<translation>出力フォルダ</translation>
</message>
<message>
<source>[Save to a temporary folder]</source>
<translation>[一時フォルダに保存]</translation>
</message>
<message>
<source>For the grids, residuals and report. QGIS deletes a temporary one as it closes.</source>
<translation>グリッド、残差、レポートの保存先です。一時フォルダは QGIS の終了時に削除されます。</translation>
</message>
<message>
<source>Excluded: {names}</source>
<translation>除外：{names}</translation>
</message>
<message>
<source>Choose a grid file</source>
<translation>グリッドファイルを選択</translation>
</message>
<message>
<source>Installed with PROJ: {name}</source>
<translation>PROJ のグリッド：{name}</translation>
</message>
<message>
<source>None</source>
<translation>なし</translation>
</message>
<message>
<source>The polygons of the recipe</source>
<translation>レシピのポリゴン</translation>
</message>
<message>
<source>Ellipsoidal height h</source>
<translation>楕円体高 h</translation>
</message>
<message>
<source>The height that GNSS gives.</source>
<translation>GNSS 測量で得た高さです。</translation>
</message>
<message>
<source>Levelled height H</source>
<translation>標高 H</translation>
</message>
<message>
<source>The height that levelling gives, at the same mark.</source>
<translation>同じ点で水準測量により得た高さです。</translation>
</message>
<message>
<source>or geoid height N</source>
<translation>またはジオイド高 N</translation>
</message>
<message>
<source>Only if the layer has N = h − H in place of the two.</source>
<translation>2つの高さの代わりに N = h − H がレイヤにある場合だけ指定します。</translation>
</message>
<message>
<source>Names the points in the table and the report.</source>
<translation>表とレポートで点名に使います。</translation>
</message>
<message>
<source>Standard deviation</source>
<translation>標準偏差</translation>
</message>
<message>
<source>Optional: how uncertain each point's N is. A poor point then counts for less.</source>
<translation>任意。各点の N の不確かさです。精度の低い点ほど重みが小さくなります。</translation>
</message>
<message>
<source>Group field</source>
<translation>グループの属性</translation>
</message>
<message>
<source>Optional: the region or campaign of each point.</source>
<translation>任意。各点の地域や観測作業の区分です。</translation>
</message>
<message>
<source>From the file</source>
<translation>ファイルから判定</translation>
</message>
<message>
<source>Degrees: 35.5 or 35°30'00"</source>
<translation>度：35.5 または 35°30'00"</translation>
</message>
<message>
<source>Packed: 353000.0</source>
<translation>度分秒の連記：353000.0</translation>
</message>
<message>
<source>Packed: 35.3000</source>
<translation>度分秒の連記：35.3000</translation>
</message>
<message>
<source>Decimal point</source>
<translation>ピリオド</translation>
</message>
<message>
<source>Decimal comma</source>
<translation>コンマ</translation>
</message>
<message>
<source>X is the easting</source>
<translation>X は東方向</translation>
</message>
<message>
<source>X is the northing</source>
<translation>X は北方向</translation>
</message>
<message>
<source>Needed for plane coordinates.</source>
<translation>平面座標の場合に必要です。</translation>
</message>
<message>
<source>Column roles</source>
<translation>列の役割 (Column roles)</translation>
</message>
<message>
<source>The role of each column, in order, such as id,lat,lon,h,H. The others are east, north, N, sigma, group, and - to ignore a column.</source>
<translation>各列の役割を id,lat,lon,h,H のように順に指定します。ほかに east、north、N、sigma、group があり、- はその列を無視します。</translation>
</message>
<message>
<source>Encoding</source>
<translation>文字コード (Encoding)</translation>
</message>
<message>
<source>Such as utf-8, cp932 or latin-1.</source>
<translation>utf-8、cp932、latin-1 など。</translation>
</message>
<message>
<source>Angle form</source>
<translation>角度の形式 (Angle form)</translation>
</message>
<message>
<source>How 35° 30′ is written.</source>
<translation>35° 30′ の書き方です。</translation>
</message>
<message>
<source>Decimal mark</source>
<translation>小数点 (Decimal mark)</translation>
</message>
<message>
<source>Settles whether 1,234 is about one or about a thousand.</source>
<translation>1,234 が約1か約1000かを決めます。</translation>
</message>
<message>
<source>X and Y</source>
<translation>X と Y (X and Y)</translation>
</message>
<message>
<source>Surveyors in Japan and much of Europe write the northing as X.</source>
<translation>日本や欧州の多くの国の測量では、北方向の座標を X とします。</translation>
</message>
<message>
<source>Layer or sheet</source>
<translation>シート (Layer or sheet)</translation>
</message>
<message>
<source>For a file that holds several.</source>
<translation>複数のレイヤやシートを含むファイルで指定します。</translation>
</message>
<message>
<source>GNSS/levelling points</source>
<translation>ジオイド高データ（GNSS/水準）</translation>
</message>
<message>
<source>Choose…</source>
<translation>選択…</translation>
</message>
<message>
<source>Choose a file of points</source>
<translation>データ点のファイルを選択</translation>
</message>
<message>
<source>Selected features only</source>
<translation>選択した地物のみ</translation>
</message>
<message>
<source>File options</source>
<translation>ファイルのオプション</translation>
</message>
<message>
<source>Metres</source>
<translation>メートル</translation>
</message>
<message>
<source>Centimetres</source>
<translation>センチメートル</translation>
</message>
<message>
<source>Millimetres</source>
<translation>ミリメートル</translation>
</message>
<message>
<source>Feet</source>
<translation>フィート</translation>
</message>
<message>
<source>US survey feet</source>
<translation>米国測量フィート</translation>
</message>
<message>
<source>Marks that have both a GNSS and a levelled height.</source>
<translation>GNSS による楕円体高と水準測量による標高の両方がある点です。</translation>
</message>
<message>
<source>Height unit</source>
<translation>高さの単位</translation>
</message>
<message>
<source>Of the input. Results are in metres.</source>
<translation>入力の単位です。結果はメートル単位です。</translation>
</message>
<message>
<source>Choose a layer or a file of points.</source>
<translation>データ点のレイヤかファイルを選んでください。</translation>
</message>
<message>
<source>Choose the fields of the ellipsoidal and the levelled height, or else of N.</source>
<translation>楕円体高と標高の属性、または N の属性を選んでください。</translation>
</message>
<message>
<source>Name or status</source>
<translation>点名または状態</translation>
</message>
<message>
<source>Pan to the point</source>
<translation>この点へ地図を移動</translation>
</message>
<message>
<source>Untick a point to leave it out.</source>
<translation>チェックを外すと、その点を除外します。</translation>
</message>
<message>
<source>Recipes (*.json)</source>
<translation>レシピ (*.json)</translation>
</message>
<message>
<source>Load recipe</source>
<translation>レシピの読み込み</translation>
</message>
<message>
<source>Save recipe</source>
<translation>レシピの保存</translation>
</message>
<message>
<source>Saving the recipe</source>
<translation>レシピを保存中</translation>
</message>
<message>
<source>The recipe is saved.</source>
<translation>レシピを保存しました。</translation>
</message>
<message>
<source>The recipe is saved without its points, as no file holds just these.</source>
<translation>これらの点だけを収めたファイルがないため、データ点を含めずにレシピを保存しました。</translation>
</message>
<message>
<source>The layer “{name}” is unavailable. Repair its data source.</source>
<translation>レイヤ「{name}」を利用できません。データソースを修復してください。</translation>
</message>
<message>
<source>No point of “{name}” is selected. Select some, or use them all.</source>
<translation>「{name}」の点が選択されていません。点を選択するか、すべての点を使ってください。</translation>
</message>
<message>
<source>Statistics</source>
<translation>統計量</translation>
</message>
<message>
<source>Noise sweep</source>
<translation>ノイズの探索</translation>
</message>
<message>
<source>Histogram</source>
<translation>ヒストグラム</translation>
</message>
<message>
<source>Points</source>
<translation>データ点</translation>
</message>
<message>
<source>Compare</source>
<translation>比較</translation>
</message>
<message>
<source>Levelled heights from GNSS</source>
<translation>GNSS 測量から標高を求める</translation>
</message>
<message>
<source>Choose your points and a base geoid, then press Build.
You get a geoid grid for H = h − N, the accuracy to expect from it, and a report.</source>
<translation>データ点と重力ジオイド・モデルを選び、「構築」を押してください。
H = h − N に使うジオイドのグリッド、その期待精度、レポートが得られます。</translation>
</message>
<message>
<source>Try the synthetic example</source>
<translation>合成データの例を試す</translation>
</message>
<message>
<source>Open report</source>
<translation>レポート</translation>
</message>
<message>
<source>Open folder</source>
<translation>フォルダ</translation>
</message>
<message>
<source>Export…</source>
<translation>エクスポート…</translation>
</message>
<message>
<source>Save the geoid for QField (.tif), a survey controller or other software.</source>
<translation>ジオイド・モデルを QField（.tif）、測量用コントローラ、その他のソフトウェア向けに保存します。</translation>
</message>
<message>
<source>The files are in a temporary folder, until QGIS closes.</source>
<translation>ファイルは一時フォルダにあり、QGIS の終了時に消えます。</translation>
</message>
<message>
<source>The files are in {folder}</source>
<translation>ファイルの保存先：{folder}</translation>
</message>
<message>
<source>The settings kept with this project cannot be read, so the defaults are shown.</source>
<translation>プロジェクトに保存された設定を読み込めないため、既定値を表示しています。</translation>
</message>
<message>
<source>This method uses no covariance. Change the noise, and the figures follow.</source>
<translation>この手法は共分散を使いません。ノイズを変えると結果に反映されます。</translation>
</message>
<message>
<source>The model is the trend alone. Add a term with +, and the figures follow.</source>
<translation>トレンドだけのモデルです。+ で項を追加すると結果に反映されます。</translation>
</message>
<message>
<source>The automatic curve comes from the points, and need not follow the dots.</source>
<translation>自動の曲線はデータ点から直接求めるため、経験共分散に沿うとは限りません。</translation>
</message>
<message>
<source>Change a term or the noise, and the figures follow.</source>
<translation>項やノイズを変えると結果に反映されます。</translation>
</message>
<message>
<source>The model</source>
<translation>モデル</translation>
</message>
<message>
<source>Candidates for the covariance</source>
<translation>共分散関数の候補</translation>
</message>
<message>
<source>Islands on their own height datum</source>
<translation>独自の標高基準をもつ離島</translation>
</message>
<message>
<source>Close pairs that disagree</source>
<translation>整合しない近接点の組</translation>
</message>
<message>
<source>Leave-one-out</source>
<translation>LOOCV</translation>
</message>
<message>
<source>The survey error of a typical point.</source>
<translation>標準的な点の測量誤差です。</translation>
</message>
<message>
<source>Estimate again</source>
<translation>再推定</translation>
</message>
<message>
<source>Drop the values given by hand, and take them from the points.</source>
<translation>手入力の値を捨て、データ点から推定します。</translation>
</message>
<message>
<source>Estimate the noise</source>
<translation>ノイズを推定</translation>
</message>
<message>
<source>The noise was given by hand, so there is no sweep.</source>
<translation>ノイズは手入力されたため、探索していません。</translation>
</message>
<message>
<source>The noise was estimated together with the model, so there is no sweep.</source>
<translation>ノイズはモデルと同時に推定したため、探索していません。</translation>
</message>
<message>
<source>In cm; LOO is leave-one-out. Double-click a row to use its noise.</source>
<translation>単位は cm。LOOCV は1点抜き交差検定です。行をダブルクリックすると、そのノイズを使います。</translation>
</message>
<message>
<source>Of the points used. Any far beyond the rest count in the end bins.</source>
<translation>使用した点が対象です。大きく離れた値は両端の区間に含めます。</translation>
</message>
<message>
<source>Use {name}</source>
<translation>{name}を使う</translation>
</message>
<message>
<source>Fit these points with the classic and with the automatic covariance, and see the two side by side. No file is written.</source>
<translation>同じデータ点に従来法と自動の共分散を当てはめ、並べて表示します。ファイルは書き出しません。</translation>
</message>
<message>
<source>Out of memory. Choose a larger step or a smaller extent.</source>
<translation>メモリが足りません。格子間隔を広げるか、範囲を狭めてください。</translation>
</message>
<message>
<source>Hybrid Geoid</source>
<translation>Hybrid Geoid</translation>
</message>
<message>
<source>Unexpected error: {error}. The Log Messages panel has the details.</source>
<translation>予期しないエラー：{error}。詳細はログメッセージパネルにあります。</translation>
</message>
<message>
<source>Length in arc-minutes (1′ is 1.85 km): how far a point's influence goes.</source>
<translation>相関長（分。1′ は 1.85 km）。各点の影響が及ぶ距離です。</translation>
</message>
<message>
<source>Sigma: the size of the bumps at this length.</source>
<translation>シグマ。この相関長での起伏の大きさです。</translation>
</message>
<message>
<source>Remove this term</source>
<translation>この項を削除</translation>
</message>
<message>
<source>Add a term</source>
<translation>項を追加</translation>
</message>
<message>
<source>Family</source>
<translation>関数形</translation>
</message>
<message>
<source>Length</source>
<translation>相関長</translation>
</message>
<message>
<source>Sigma</source>
<translation>シグマ</translation>
</message>
<message>
<source>Terms given by hand</source>
<translation>項を手入力</translation>
</message>
<message>
<source>Hybrid Geoid: Build</source>
<translation>Hybrid Geoid：混合ジオイド・モデルの構築</translation>
</message>
<message>
<source>Cancelled. Earlier outputs are unchanged.</source>
<translation>キャンセルしました。以前の出力は変更されていません。</translation>
</message>
<message>
<source>The layer “{name}” was removed, so the next build will not use it.</source>
<translation>レイヤ「{name}」が削除されたため、次の構築では使いません。</translation>
</message>
<message>
<source>{folder} already holds {names}.</source>
<translation>{folder} にはすでに {names} があります。</translation>
</message>
<message>
<source>Replace</source>
<translation>置き換える</translation>
</message>
<message>
<source>Building. This is still the earlier result.</source>
<translation>構築中です。表示はまだ前回の結果です。</translation>
</message>
<message>
<source>These figures do not follow your last change. {reason}</source>
<translation>最後の変更はこの結果に反映されていません。{reason}</translation>
</message>
<message>
<source>Refitting. These figures are not final yet.</source>
<translation>再計算中です。この結果はまだ確定していません。</translation>
</message>
<message>
<source>The map, files and report are older than these figures. Press Build.</source>
<translation>地図、ファイル、レポートはこの結果より古い状態です。「構築」を押してください。</translation>
</message>
<message>
<source>The points have changed since this result. Press Build.</source>
<translation>この結果の後でデータ点が変更されました。「構築」を押してください。</translation>
</message>
<message>
<source>The settings have changed since this result. Press Build.</source>
<translation>この結果の後で設定が変更されました。「構築」を押してください。</translation>
</message>
<message>
<source>Making the synthetic example</source>
<translation>合成データの例を作成中</translation>
</message>
<message>
<source>The synthetic example is ready. Press Build.</source>
<translation>合成データの例を用意しました。「構築」を押してください。</translation>
</message>
<message>
<source>The layer “{name}” is not a file. Export it as a GeoTIFF, and use that.</source>
<translation>レイヤ「{name}」はファイルではありません。GeoTIFF にエクスポートして使ってください。</translation>
</message>
<message>
<source>{name} has no points. Check the layer, or the selection.</source>
<translation>{name} に点がありません。レイヤか選択を確認してください。</translation>
</message>
<message>
<source>The layer</source>
<translation>レイヤ</translation>
</message>
<message>
<source>The polygon layer</source>
<translation>ポリゴンレイヤ</translation>
</message>
<message>
<source>Build hybrid geoid</source>
<translation>混合ジオイド・モデルを構築</translation>
</message>
<message>
<source>Fits a gravimetric base geoid to GNSS/levelling points, so that H = h − N agrees with your benchmarks, and proves the fit by cross-validation.
Choose the points, their two heights (or N), and a base. The trend, the covariance, the noise, the outliers and the grid are worked out from the data; Advanced overrules each of them.
PROJ and QField read the geoid's GeoTIFF directly. Read the report's verdict and warnings before you rely on it. Only collocation gives an error grid.</source>
<translation>H = h − N が水準点と整合するように重力ジオイド・モデルをジオイド高データに適合させ、交差検定で精度を確かめます。
データ点、その2つの高さ（または N）、重力ジオイド・モデルを選びます。トレンド、共分散、ノイズ、異常値、グリッドはデータから決まり、いずれも詳細パラメータで変更できます。
出力は PROJ や QField でそのまま使える GeoTIFF です。使う前にレポートの判定と警告を読んでください。誤差のグリッドが得られるのは最小自乗コロケーションだけです。</translation>
</message>
<message>
<source>Saved settings. Whatever you change from its default here overrules them.</source>
<translation>保存した設定です。ここで既定値から変更した項目が優先されます。</translation>
</message>
<message>
<source>Hybrid geoid</source>
<translation>混合ジオイド・モデル</translation>
</message>
<message>
<source>Report</source>
<translation>レポート</translation>
</message>
<message>
<source>Recipe, to run again</source>
<translation>レシピ（再実行用）</translation>
</message>
<message>
<source>Summary, for programs</source>
<translation>要約（プログラム用）</translation>
</message>
<message>
<source>Leave-one-out rms (m)</source>
<translation>LOOCV の RMS (m)</translation>
</message>
<message>
<source>Compare geoid models</source>
<translation>ジオイド・モデルを比較</translation>
</message>
<message>
<source>Sets a geoid against another, against check points, or both.
The difference grid is the geoid minus the other, where they overlap, on the nodes of the finer. The two may have any spacing and format.
At the points, a residual is the observed h − H minus the geoid. Two geoids are compared on the points that both cover; where one covers more, the table has those too. Points that a geoid was fitted to flatter it: for its accuracy, use independent points or “Cross-validate”.</source>
<translation>ジオイド・モデルを別のモデル、検証点、またはその両方と比べます。
較差のグリッドは、重なる範囲でモデルから比較対象を引いた値で、細かい方の格子点上に作ります。2つの格子間隔や形式は異なっていても構いません。
各点の残差は、観測した h − H からモデルの値を引いたものです。2つのモデルは両方の範囲に入る点で比べ、一方の範囲が広ければその点も表に示します。構築に使った点では実際より良く見えるため、精度の評価には独立した点か「交差検定」を使ってください。</translation>
</message>
<message>
<source>Other geoid</source>
<translation>比較対象のジオイド</translation>
</message>
<message>
<source>Difference</source>
<translation>較差</translation>
</message>
<message>
<source>Comparison statistics</source>
<translation>比較の統計量</translation>
</message>
<message>
<source>Standard deviation of the other's residuals (m)</source>
<translation>比較対象の残差の標準偏差 (m)</translation>
</message>
<message>
<source>Rms of the other's residuals (m)</source>
<translation>比較対象の残差の RMS (m)</translation>
</message>
<message>
<source>Mean of the difference grid (m)</source>
<translation>較差グリッドの平均 (m)</translation>
</message>
<message>
<source>Rms of the difference grid (m)</source>
<translation>較差グリッドの RMS (m)</translation>
</message>
<message>
<source>There is nothing to compare with. Give another geoid, or points.</source>
<translation>比べる対象がありません。別のジオイド・モデルかデータ点を指定してください。</translation>
</message>
<message>
<source>Reading the grids</source>
<translation>グリッドを読み込み中</translation>
</message>
<message>
<source>Writing the grids</source>
<translation>グリッドを書き出し中</translation>
</message>
<message>
<source>Compare regional and national models</source>
<translation>地域モデルと全国モデルを比較</translation>
</message>
<message>
<source>Builds one model from all the points, and one for each region with a trend, covariance and noise of its own. Regions come from a field, or from polygons.
The table sets each region's leave-one-out statistics (own) beside those of the national model (nat) on the same points; int_sd is the internal sd. Its last row, with no region, has the national covariance and noise, and all the regions pooled.
On the map, a bar that points up is where the regional model does better.
Terms and a noise given under Advanced are the national model's. Its outliers stay out of the regions too. A region needs 8 points.</source>
<translation>すべての点から1つのモデルを、また地域ごとに独自のトレンド、共分散、ノイズをもつモデルを構築します。地域は属性かポリゴンで指定します。
表には、各地域モデルの LOOCV の統計量（own）と、同じ点での全国モデルの統計量（nat）を並べます。int_sd は内部評価の標準偏差です。地域名のない最終行は、全国モデルの共分散とノイズ、および全地域を合わせた値です。
地図の上向きの棒は、地域モデルの方が良い点を表します。
詳細パラメータで与えた項とノイズは全国モデルに使います。全国モデルの異常値は地域モデルでも使いません。各地域には8点以上が必要です。</translation>
</message>
<message>
<source>Region of each point</source>
<translation>各点の地域</translation>
</message>
<message>
<source>Regions, as polygons</source>
<translation>地域のポリゴン</translation>
</message>
<message>
<source>In place of the field. A point belongs to the first polygon that holds it.</source>
<translation>属性の代わりに使います。各点は、それを含む最初のポリゴンに属します。</translation>
</message>
<message>
<source>Name of each polygon</source>
<translation>各ポリゴンの名前</translation>
</message>
<message>
<source>Regional and national statistics</source>
<translation>地域モデルと全国モデルの統計量</translation>
</message>
<message>
<source>Regional and national residuals</source>
<translation>地域モデルと全国モデルの残差</translation>
</message>
<message>
<source>Leave-one-out sd of the regional models (m)</source>
<translation>地域モデルの LOOCV の標準偏差 (m)</translation>
</message>
<message>
<source>Leave-one-out sd of the national model (m)</source>
<translation>全国モデルの LOOCV の標準偏差 (m)</translation>
</message>
<message>
<source>Give the regions either as a field of the points or as polygons.</source>
<translation>地域は、データ点の属性かポリゴンのどちらか一方で指定してください。</translation>
</message>
<message>
<source>Fitting the regions</source>
<translation>地域モデルを計算中</translation>
</message>
<message>
<source>The region “{name}” holds no point.</source>
<translation>地域「{name}」には点がありません。</translation>
</message>
<message>
<source>{name}: leave-one-out sd {own} cm regional, {national} cm national</source>
<translation>{name}：LOOCV の標準偏差は地域モデル {own} cm、全国モデル {national} cm</translation>
</message>
<message>
<source>All points</source>
<translation>すべての点</translation>
</message>
<message>
<source>Convert vector heights</source>
<translation>ベクタの高さを変換</translation>
</message>
<message>
<source>Turns ellipsoidal heights into levelled heights, H = h − N, or back. The heights come from a field, or from the Z of points, lines or polygons.

The output is a copy with four more fields: the new height, the geoid height, the geoid's one-sigma error if its error grid lies beside it, and the problem if there is one. All are in the unit of the input.

Outside the geoid the new height is null. When the Z is converted, a feature with any vertex outside keeps its attributes and loses its geometry.</source>
<translation>楕円体高を標高（H = h − N）に、またはその逆に変換します。高さは属性か、点・線・ポリゴンの Z 値から取ります。

出力は入力のコピーに4つの属性を加えたものです。変換後の高さ、ジオイド高、ジオイドの誤差（1σ。誤差のグリッドが同じ場所にある場合）、問題があればその内容です。単位はすべて入力と同じです。

ジオイド・モデルの範囲外では、変換後の高さは NULL になります。Z 値を変換する場合、範囲外の頂点をもつ地物は属性だけが残り、ジオメトリはなくなります。</translation>
</message>
<message>
<source>Input layer</source>
<translation>入力レイヤ</translation>
</message>
<message>
<source>Height field</source>
<translation>高さの属性</translation>
</message>
<message>
<source>Leave it empty to convert the Z of the geometry.</source>
<translation>空欄にするとジオメトリの Z 値を変換します。</translation>
</message>
<message>
<source>Converted</source>
<translation>変換結果</translation>
</message>
<message>
<source>Features converted</source>
<translation>変換した地物の数</translation>
</message>
<message>
<source>Features outside the geoid</source>
<translation>ジオイドの範囲外の地物の数</translation>
</message>
<message>
<source>Features that cannot be read</source>
<translation>読み取れない地物の数</translation>
</message>
<message>
<source>Convert raster heights</source>
<translation>ラスタの高さを変換</translation>
</message>
<message>
<source>Converts an elevation raster, such as a drone survey, between ellipsoidal heights h and levelled heights H = h − N. The raster may be in any CRS and larger than memory; its pixels and its height unit stay as they are.

Pixels where the geoid has no value become nodata, and are counted.</source>
<translation>ドローン測量の成果などの高さのラスタを、楕円体高 h と標高 H = h − N の間で変換します。CRS は任意で、メモリより大きなラスタも扱えます。ピクセルの配置と高さの単位は変わりません。

ジオイド高のないピクセルは nodata になり、その数を報告します。</translation>
</message>
<message>
<source>Elevation raster</source>
<translation>高さのラスタ</translation>
</message>
<message>
<source>If not set: the file's own unit, or else metres.</source>
<translation>未設定の場合はファイルの単位、それもなければメートルです。</translation>
</message>
<message>
<source>Converted raster</source>
<translation>変換後のラスタ</translation>
</message>
<message>
<source>Converted pixels</source>
<translation>変換したピクセルの数</translation>
</message>
<message>
<source>Pixels outside the geoid</source>
<translation>ジオイドの範囲外のピクセルの数</translation>
</message>
<message>
<source>Reading the grid</source>
<translation>グリッドを読み込み中</translation>
</message>
<message>
<source>Estimate covariance</source>
<translation>共分散を推定</translation>
</message>
<message>
<source>Takes the differences between the points and the base geoid, removes a plane, averages their products in distance bins, and fits one or two Gaussians.
With a group field, each group also gets a plane and terms of its own. Rows with an empty group are those of all the points together.
The output COVARIANCE is text for the covariance of “Build hybrid geoid” or “Sweep the noise”. It gives the model that a build with no outlier limit finds alone. No outliers are removed here: name any blunders under Advanced.
With fewer than 8 points there are no terms. COVARIANCE is then “empirical”, and the build fits the trend alone.</source>
<translation>データ点と重力ジオイド・モデルのジオイド較差から傾斜平面を除き、その積を角距離の区間ごとに平均して、1つまたは2つのガウス関数を当てはめます。
グループの属性を指定すると、グループごとの平面と項も求めます。グループが空の行は、すべての点を合わせた結果です。
出力 COVARIANCE は、「混合ジオイド・モデルを構築」や「ノイズを探索」の共分散に渡す文字列です。異常値の閾値なしで構築した場合と同じモデルになります。ここでは異常値を除かないため、誤りのある点は詳細パラメータで指定してください。
8点未満では項を求めません。その場合 COVARIANCE は「empirical」となり、構築ではトレンドだけを当てはめます。</translation>
</message>
<message>
<source>Group</source>
<translation>グループ</translation>
</message>
<message>
<source>Detrended differences</source>
<translation>ジオイド較差残差</translation>
</message>
<message>
<source>Empirical covariance</source>
<translation>経験共分散</translation>
</message>
<message>
<source>Plane and fitted terms</source>
<translation>傾斜平面と当てはめた項</translation>
</message>
<message>
<source>Offset of the plane (m)</source>
<translation>傾斜平面のオフセット (m)</translation>
</message>
<message>
<source>Slope of the plane (ppm)</source>
<translation>傾斜平面の傾き (ppm)</translation>
</message>
<message>
<source>Azimuth towards which the plane falls (degrees)</source>
<translation>傾斜平面が下る向きの方位角（度）</translation>
</message>
<message>
<source>Fitting the surface</source>
<translation>曲面を当てはめ中</translation>
</message>
<message>
<source>The plot shows the first {count} of these.</source>
<translation>図にはこのうち最初の {count} 件を示します。</translation>
</message>
<message>
<source>Cross-validate</source>
<translation>交差検定</translation>
</message>
<message>
<source>Checks a model on points that it has not seen.
Leave-one-out predicts each point from all the others. Two-fold deals the points of each 1° band of longitude alternately into A and B, and predicts each half from the other. Spatial blocks leave out whole squares, in nine folds, to show how the model bridges a gap. These three refit the trend and the surface, and hold the covariance, the noise and the outliers that a build finds from all the points.
The last scheme makes a whole build from the points that an expression picks, such as the permanent stations, and checks it on all. Its table gives the points held out, those built from, and both together.
The number outputs and the plot are always of the points held out.</source>
<translation>構築に使っていない点でモデルを検証します。
LOOCV は、各点をほかのすべての点から予測します。2分割は、経度1°の帯ごとに点を A と B へ交互に振り分け、一方から他方を予測します。空間ブロックは正方形の区域をまとめて9回に分けて抜き、データの空白をどの程度補えるかを示します。この3つではトレンドと曲面を計算し直し、共分散、ノイズ、異常値は全点での構築結果に固定します。
最後の方式は、電子基準点など式で選んだ点だけで構築全体を行い、すべての点で検証します。表には、抜いた点、構築に使った点、その両方の結果を示します。
数値の出力と図は、常に抜いた点についてのものです。</translation>
</message>
<message>
<source>Two-fold, as in the paper</source>
<translation>2分割（論文の方法）</translation>
</message>
<message>
<source>Spatial blocks</source>
<translation>空間ブロック</translation>
</message>
<message>
<source>Build from some points, check on all</source>
<translation>一部の点で構築し、全点で検証</translation>
</message>
<message>
<source>Scheme</source>
<translation>方式</translation>
</message>
<message>
<source>Side of a block (km)</source>
<translation>ブロックの一辺 (km)</translation>
</message>
<message>
<source>For spatial blocks. By default five times the spacing of the points.</source>
<translation>空間ブロックで使います。既定値は点の間隔の5倍です。</translation>
</message>
<message>
<source>Points to build from</source>
<translation>構築に使う点</translation>
</message>
<message>
<source>For the last scheme: an expression such as "permanent" = 1.</source>
<translation>最後の方式で使います。"permanent" = 1 のような式です。</translation>
</message>
<message>
<source>Cross-validation residuals</source>
<translation>交差検定の残差</translation>
</message>
<message>
<source>Cross-validation statistics</source>
<translation>交差検定の統計量</translation>
</message>
<message>
<source>“Points to build from” and the scheme “Build from some points, check on all” go together. Set both, or neither.</source>
<translation>「構築に使う点」と方式「一部の点で構築し、全点で検証」は組で使います。両方を指定するか、どちらも指定しないでください。</translation>
</message>
<message>
<source>Checking the fit</source>
<translation>適合を検証中</translation>
</message>
<message>
<source>The blocks are {side:g} km wide.</source>
<translation>ブロックの幅は {side:g} km です。</translation>
</message>
<message>
<source>Export geoid</source>
<translation>ジオイドをエクスポート</translation>
</message>
<message>
<source>Writes a geoid in the format that the output's extension names: .tif or .gtx for PROJ and QField, .grd for Trimble's Grid Factory, .bin for Topcon's converter, .asc or .isg for Japanese survey software, .gri for GRAVSOFT, or .xyz.

For .tif and .gtx, the log gives a PROJ pipeline and a compound CRS to copy.

No field device was tried: check a known benchmark before you survey.</source>
<translation>出力の拡張子に応じた形式でジオイド・モデルを書き出します。PROJ と QField には .tif か .gtx、Trimble の Grid Factory には .grd、Topcon の変換ソフトには .bin、日本の測量ソフトウェアには .asc か .isg、GRAVSOFT には .gri を使い、ほかに .xyz があります。

.tif と .gtx では、コピーして使える PROJ パイプラインと複合 CRS をログに示します。

実機では試していません。測量の前に既知の水準点で確認してください。</translation>
</message>
<message>
<source>Exported geoid</source>
<translation>エクスポートしたジオイド</translation>
</message>
<message>
<source>PROJ pipeline</source>
<translation>PROJ パイプライン</translation>
</message>
<message>
<source>Compound CRS</source>
<translation>複合 CRS</translation>
</message>
<message>
<source>PROJ pipeline from h to H:</source>
<translation>h から H への PROJ パイプライン：</translation>
</message>
<message>
<source>Compound CRS:</source>
<translation>複合 CRS：</translation>
</message>
<message>
<source>Import geoid grid</source>
<translation>ジオイドのグリッドをインポート</translation>
</message>
<message>
<source>Makes a layer of a geoid grid as an agency publishes it: any raster that GDAL reads, GTX, NGS binary, GSI ASCII, ISG, GRAVSOFT, ICGEM, GeographicLib PGM or XYZ text, also inside a .gz or .zip. The format is told by the content.

The output is a GeoTIFF in metres that PROJ can use. The other algorithms read these formats directly, so import a grid only to see it or to open it faster.</source>
<translation>各機関が公開しているままのジオイドのグリッドをレイヤにします。GDAL が読めるラスタ、GTX、NGS バイナリ、国土地理院の ASCII、ISG、GRAVSOFT、ICGEM、GeographicLib の PGM、XYZ テキストに対応し、.gz や .zip の中にあっても読めます。形式は内容から判定します。

出力は PROJ で使えるメートル単位の GeoTIFF です。ほかのアルゴリズムはこれらの形式を直接読めるため、インポートが必要なのは表示したいときや速く開きたいときだけです。</translation>
</message>
<message>
<source>Grids</source>
<translation>グリッド</translation>
</message>
<message>
<source>All files</source>
<translation>すべてのファイル</translation>
</message>
<message>
<source>Grid file</source>
<translation>グリッドファイル</translation>
</message>
<message>
<source>Imported geoid</source>
<translation>インポートしたジオイド</translation>
</message>
<message>
<source>End the output's name with .tif, or use “Export geoid”.</source>
<translation>出力の名前の末尾を .tif にするか、「ジオイドをエクスポート」を使ってください。</translation>
</message>
<message>
<source>Makes a point layer from a text table, a spreadsheet or a vector file of GNSS/levelling points. It works out the encoding, the separator, the decimal mark, the columns and the form of the angles, and says in the log what it found. Where the file could be read in two ways, it stops and names the option that settles it.

The layer has the fields id, ellipsoidal, levelled, geoid, sigma and group, with heights in metres, and then the file's other columns. A row that cannot be read is kept, with the reason in the field problem.</source>
<translation>ジオイド高データのテキスト表、スプレッドシート、ベクタファイルから点レイヤを作ります。文字コード、区切り文字、小数点、列の役割、角度の形式を判定し、その結果をログに示します。2通りに読めるファイルでは処理を止め、指定すべきオプションを示します。

レイヤの属性は id、ellipsoidal、levelled、geoid、sigma、group（高さはメートル単位）と、ファイルのその他の列です。読み取れない行も残し、理由を属性 problem に記します。</translation>
</message>
<message>
<source>File of points</source>
<translation>データ点のファイル</translation>
</message>
<message>
<source>CSV or other text, Excel, OpenDocument, or any vector format.</source>
<translation>CSV などのテキスト、Excel、OpenDocument、または任意のベクタ形式。</translation>
</message>
<message>
<source>Survey points</source>
<translation>測量点</translation>
</message>
<message>
<source>Rows read</source>
<translation>読み込んだ行の数</translation>
</message>
<message>
<source>Rows that cannot be read</source>
<translation>読み取れない行の数</translation>
</message>
<message>
<source>{count} of {total} rows cannot be read. {reasons}.</source>
<translation>{total} 行のうち {count} 行を読み取れません。{reasons}。</translation>
</message>
<message>
<source>Embed one geoid in another</source>
<translation>ジオイドを別のジオイドに埋め込む</translation>
</message>
<message>
<source>Makes one grid that is the embedded geoid inside the polygons and the host outside.
Its nodes are the embedded geoid's, subdivided if the host is finer, and it covers both. The embedded values stay unchanged up to one cell beyond the polygons, so that every lookup inside them does too. If the host's nodes fall between, a warning says what that costs. Where the embedded geoid has no value, the host fills in.
A blend fades from the embedded geoid to the host over a distance outside the polygons. The seam layer shows the step, embedded − host, before any blend.
With points, you get their residuals and statistics against the final grid.</source>
<translation>ポリゴンの内側は埋め込むモデル、外側は埋め込み先のモデルとなる1つのグリッドを作ります。
格子点は埋め込むモデルのもので、埋め込み先の方が細かければ細分し、両方の範囲を覆います。ポリゴンの1セル外側まで埋め込むモデルの値を保つため、内側での補間値は変わりません。埋め込み先の格子点が一致しない場合は、その影響を警告で示します。埋め込むモデルに値がない所は、埋め込み先の値で埋めます。
接続幅を指定すると、ポリゴンの外側のその距離で埋め込み先へ徐々に移行します。境界のレイヤは、接続前の段差（埋め込むモデル − 埋め込み先）を示します。
データ点を指定すると、最終的なグリッドに対する残差と統計量が得られます。</translation>
</message>
<message>
<source>Host geoid</source>
<translation>埋め込み先のジオイド</translation>
</message>
<message>
<source>Geoid to embed</source>
<translation>埋め込むジオイド</translation>
</message>
<message>
<source>Where to embed it</source>
<translation>埋め込む範囲</translation>
</message>
<message>
<source>Width of the blend (km)</source>
<translation>接続幅 (km)</translation>
</message>
<message>
<source>Mosaic</source>
<translation>埋め込み後のジオイド</translation>
</message>
<message>
<source>By default the host and the embedded part.</source>
<translation>既定では、埋め込み先と埋め込む部分の範囲です。</translation>
</message>
<message>
<source>By default the embedded geoid's, or a fraction of it if the host is finer.</source>
<translation>既定では埋め込むモデルの間隔です。埋め込み先の方が細かければ、それを等分します。</translation>
</message>
<message>
<source>Final statistics</source>
<translation>最終的な統計量</translation>
</message>
<message>
<source>Steps along the seam</source>
<translation>境界の段差</translation>
</message>
<message>
<source>Largest step along the seam (m)</source>
<translation>境界の最大の段差 (m)</translation>
</message>
<message>
<source>Largest step across one cell after blending (m)</source>
<translation>接続後の1セルあたりの最大の段差 (m)</translation>
</message>
<message>
<source>Sweep the noise</source>
<translation>ノイズを探索</translation>
</message>
<message>
<source>Fits the points with one noise value after another, and tabulates the internal (int) and the leave-one-out (loo) residuals. The covariance stays fixed.
It chooses the least leave-one-out sd and, among ties, the least worst residual. The overshoot is the furthest that the surface, midway between points, leaves the range of the points around it; a value at which that exceeds four sd oscillates, and is not chosen.
The output NOISE is for the noise of “Build hybrid geoid”. It gives the model that a build with no outlier limit finds alone. No outliers are removed here: name any blunders under Advanced.
NOISE is empty, with a warning, for fewer than 8 points, under the automatic covariance, and when no value beats the trend alone. The build then decides itself.</source>
<translation>ノイズの値を順に変えて当てはめ、内部評価（int）と LOOCV（loo）の残差を表にします。共分散は固定します。
LOOCV の標準偏差が最小の値を選び、同程度なら最大残差が最小のものを選びます。行き過ぎ量は、点と点の中間で曲面が周囲の点の値の範囲から外れる最大の量です。これが標準偏差の4倍を超える値は振動しているとみなし、選びません。
出力 NOISE は、「混合ジオイド・モデルを構築」のノイズに渡す値です。異常値の閾値なしで構築した場合と同じモデルになります。ここでは異常値を除かないため、誤りのある点は詳細パラメータで指定してください。
8点未満の場合、共分散が自動の場合、どの値もトレンドだけのモデルに勝らない場合は、警告を出して NOISE を空にします。その場合は構築時に決まります。</translation>
</message>
<message>
<source>Noise values to try (m)</source>
<translation>試すノイズの値 (m)</translation>
</message>
<message>
<source>Such as 0.01,0.02,0.03. By default 1 to 3 cm, widened until a minimum is found.</source>
<translation>例：0.01,0.02,0.03。既定では 1〜3 cm で、最小値が見つかるまで範囲を広げます。</translation>
</message>
<message>
<source>Noise (m)</source>
<translation>ノイズ (m)</translation>
</message>
<message>
<source>Leave-one-out sd with that noise (m)</source>
<translation>そのノイズでの LOOCV の標準偏差 (m)</translation>
</message>
<message>
<source>Overshoot with that noise (m)</source>
<translation>そのノイズでの行き過ぎ量 (m)</translation>
</message>
<message>
<source>Leave-one-out with a noise of {noise} cm</source>
<translation>ノイズ {noise} cm での LOOCV</translation>
</message>
<message>
<source>The noise values “{text}” cannot be read. Write metres, as in 0.01,0.02,0.03.</source>
<translation>ノイズの値「{text}」を読み取れません。0.01,0.02,0.03 のようにメートル単位で入力してください。</translation>
</message>
<message>
<source>Prepare heights</source>
<translation>ジオイド高データを整備</translation>
</message>
<message>
<source>Works out the geoid height at each point: N = (h − dH) − (H + offsets).
A permanent station has h for its antenna and H for a marker below it. Choose the fields that lead up from the marker to the antenna; their sum is added to H.
The epoch correction dH is the uplift since the datum's epoch, from GSI's semi-dynamic .par file or any grid in metres. It is subtracted: h at the epoch = h today − dH. For a grid with the opposite sign, choose to add it.
The output is a copy with offset_m (added to H), epoch_m (added to h), ellipsoidal_m, levelled_m and geoid_m, all in metres. A point with a missing offset, or off the correction grid, stays in it with no heights and the reason in problem.</source>
<translation>各点のジオイド高 N = (h − dH) − (H + 比高) を計算します。
電子基準点では、h はアンテナの高さ、H はその下の付属標の高さです。付属標からアンテナまでの比高の属性を選ぶと、その合計を H に加えます。
元期への補正量 dH は元期以降の隆起量で、国土地理院のセミ・ダイナミック補正の .par ファイルか、メートル単位の任意のグリッドから求めます。これを差し引きます（元期の h = 今期の h − dH）。符号が逆のグリッドでは、加える方を選んでください。
出力は入力のコピーに offset_m（H に加えた値）、epoch_m（h に加えた値）、ellipsoidal_m、levelled_m、geoid_m を加えたもので、単位はすべてメートルです。比高が欠けた点や補正グリッドの範囲外の点は、高さを空にして残し、理由を problem に記します。</translation>
</message>
<message>
<source>Antenna offsets</source>
<translation>アンテナまでの比高</translation>
</message>
<message>
<source>Upwards from the levelled marker to where h was measured, in the heights' unit.</source>
<translation>標高を測った標識から h を測った位置までの、上向きを正とする値です。単位は高さと同じです。</translation>
</message>
<message>
<source>Epoch correction</source>
<translation>元期への補正</translation>
</message>
<message>
<source>A GSI .par file, or a grid of height changes in metres.</source>
<translation>国土地理院の .par ファイル、または高さの変化量（m）のグリッド。</translation>
</message>
<message>
<source>Subtract it: h − dH, as for GSI's files</source>
<translation>差し引く：h − dH（国土地理院のファイル）</translation>
</message>
<message>
<source>Add it: h + dH</source>
<translation>加える：h + dH</translation>
</message>
<message>
<source>Sign of the correction</source>
<translation>補正の符号</translation>
</message>
<message>
<source>Prepared points</source>
<translation>整備したデータ点</translation>
</message>
<message>
<source>Points prepared</source>
<translation>整備した点の数</translation>
</message>
<message>
<source>Points left without heights</source>
<translation>高さを求められなかった点の数</translation>
</message>
<message>
<source>h at the epoch = h today {sign} dH.</source>
<translation>元期の h = 今期の h {sign} dH。</translation>
</message>
<message>
<source>Style as geoid relief</source>
<translation>ジオイドを陰影段彩で表示</translation>
</message>
<message>
<source>Adds a geoid to the map as colour-shaded relief with labelled contours. The exaggeration and the contour interval are worked out from the grid. The file is not changed.</source>
<translation>ジオイド・モデルを、数値付きの等値線を添えた陰影段彩として地図に追加します。高さの強調と等値線の間隔はグリッドから決めます。ファイルは変更しません。</translation>
</message>
<message>
<source>Any geoid grid.</source>
<translation>任意のジオイドのグリッド。</translation>
</message>
<message>
<source>Suggest where to survey next</source>
<translation>次の観測地点を提案</translation>
</message>
<message>
<source>Ranks the places where a new GNSS/levelling point would cut the model's mean error most, each given those before it. The error includes the trend's, so a survey along a road is sent off the road.
The mean is over the area of use, or else over the whole grid of a build, sea included. The places come from the candidate marks, or else from anywhere in that area.
In the output, error_m is the present error at the place, mean_m the mean error once it and those before it are surveyed, and gain_m its own share of the cut. They hold if the covariance and the noise stay as they are, and a new point is as good as a typical old one.</source>
<translation>新しい GNSS/水準点によってモデルの平均誤差が最も小さくなる地点を、上位の地点は観測済みとして順位付けします。誤差にはトレンドの誤差も含むため、道路沿いだけの観測網では道路から離れた地点が選ばれます。
平均は適用範囲で取り、指定がなければ海域を含むグリッド全体で取ります。地点は候補点から、指定がなければその範囲全体から選びます。
出力の error_m はその地点の現在の誤差、mean_m はその地点までを観測した後の平均誤差、gain_m はその地点による減少分です。これらは、共分散とノイズが変わらず、新しい点が既存の標準的な点と同じ精度である場合の値です。</translation>
</message>
<message>
<source>Where the model has to be good.</source>
<translation>モデルの精度が必要な範囲です。</translation>
</message>
<message>
<source>Candidate marks</source>
<translation>候補点</translation>
</message>
<message>
<source>Such as benchmarks that have no GNSS height yet. They need no heights.</source>
<translation>GNSS 観測がまだない水準点など。高さは不要です。</translation>
</message>
<message>
<source>Name of each candidate</source>
<translation>各候補点の名前</translation>
</message>
<message>
<source>Number of places</source>
<translation>地点の数</translation>
</message>
<message>
<source>Suggested places</source>
<translation>提案する地点</translation>
</message>
<message>
<source>Mean error now (m)</source>
<translation>現在の平均誤差 (m)</translation>
</message>
<message>
<source>Mean error with all the places (m)</source>
<translation>全地点を観測した後の平均誤差 (m)</translation>
</message>
<message>
<source>Ranking the places</source>
<translation>地点を順位付け中</translation>
</message>
<message>
<source>With {count} more point(s), the mean error goes from {before} to {after} cm.</source>
<translation>{count} 点を追加すると、平均誤差は {before} cm から {after} cm になります。</translation>
</message>
<message>
<source>Without an area of use the whole grid counts, sea and margin included. Give polygons of where the model has to be good.</source>
<translation>適用範囲がないため、海域や余白を含むグリッド全体が対象になります。精度が必要な範囲をポリゴンで指定してください。</translation>
</message>
<message>
<source>Taper a height revision</source>
<translation>成果改定の段差を調整</translation>
</message>
<message>
<source>Where ellipsoidal heights were revised in one region and not in the next, the geoid heights hold a step. This fades the revision out by azimuth from a pivot: it stays whole on one ray and beyond, is undone on the other and beyond, and fades evenly in the smaller angle between them. The rays may come in either order, and span north.
Only points in the adjustment area change. A warning names the neighbours between which a step of more than 2 cm remains, and step_m gives its size.
The output is a copy with taper_m (added to h) and the new ellipsoidal_m, levelled_m and geoid_m, in metres.
With a base geoid you also get the leave-one-out statistics before and after, both under the tapered points' covariance and noise, and a map of |before| − |after| in the area: a bar that points up is an improvement.</source>
<translation>楕円体高の成果を改定した地域と改定していない地域の境界では、ジオイド高に段差が生じます。そこで、基点からの方位角に応じて改定量を徐々に減らします。一方の方向線とその外側では改定量をそのまま残し、他方の方向線とその外側では取り消し、その間の小さい方の角の中では一様に変化させます。方向線の順序は任意で、北をまたいでも構いません。
変更するのは調整領域内の点だけです。2 cm を超える段差が残る隣接点は警告に示し、その大きさを step_m に記します。
出力は入力のコピーに taper_m（h に加えた値）と新しい ellipsoidal_m、levelled_m、geoid_m を加えたもので、単位はメートルです。
重力ジオイド・モデルを指定すると、調整前後の LOOCV の統計量（どちらも調整後の点の共分散とノイズによる）と、領域内の |調整前| − |調整後| の地図も得られます。上向きの棒は改善を表します。</translation>
</message>
<message>
<source>Revision</source>
<translation>改定量</translation>
</message>
<message>
<source>What the revision added to h, in the heights' unit; 0 where there was none.</source>
<translation>改定で h に加えられた量です。単位は高さと同じで、改定のない点は 0 とします。</translation>
</message>
<message>
<source>Pivot</source>
<translation>基点</translation>
</message>
<message>
<source>Point on the ray where the revision is kept</source>
<translation>改定量を残す方向線上の点</translation>
</message>
<message>
<source>Point on the ray where it is undone</source>
<translation>改定量を取り消す方向線上の点</translation>
</message>
<message>
<source>Adjustment area</source>
<translation>調整領域</translation>
</message>
<message>
<source>Base geoid, to check the taper</source>
<translation>重力ジオイド・モデル（調整の検証用）</translation>
</message>
<message>
<source>Tapered points</source>
<translation>調整後のデータ点</translation>
</message>
<message>
<source>Leave-one-out before and after</source>
<translation>調整前後の LOOCV</translation>
</message>
<message>
<source>Improvement</source>
<translation>改善量</translation>
</message>
<message>
<source>Points changed</source>
<translation>変更した点の数</translation>
</message>
<message>
<source>Largest step that remains (m)</source>
<translation>残る最大の段差 (m)</translation>
</message>
<message>
<source>Leave-one-out sd in the area, before (m)</source>
<translation>領域内の LOOCV の標準偏差、調整前 (m)</translation>
</message>
<message>
<source>Leave-one-out sd in the area, after (m)</source>
<translation>領域内の LOOCV の標準偏差、調整後 (m)</translation>
</message>
<message>
<source>The revision is kept at azimuth {kept:.1f}° and undone at {undone:.1f}°.</source>
<translation>改定量を方位角 {kept:.1f}° で残し、{undone:.1f}° で取り消します。</translation>
</message>
<message>
<source>Without a base geoid there is no check before and after.</source>
<translation>重力ジオイド・モデルがないため、調整前後の検証は行いません。</translation>
</message>
<message>
<source>Before</source>
<translation>調整前</translation>
</message>
<message>
<source>After</source>
<translation>調整後</translation>
</message>
<message>
<source>The taper made the fit worse. Check the order of the rays and the revision's sign.</source>
<translation>調整によって適合が悪くなりました。方向線の順序と改定量の符号を確認してください。</translation>
</message>
<message>
<source>Prepare</source>
<translation>準備</translation>
</message>
<message>
<source>Check</source>
<translation>検証</translation>
</message>
<message>
<source>Use</source>
<translation>利用</translation>
</message>
<message>
<source>Residuals at the points</source>
<translation>データ点での残差</translation>
</message>
<message>
<source>{name} ({description}) is missing, or cannot be used. Check it.</source>
<translation>{name}（{description}）が未指定か、使用できません。確認してください。</translation>
</message>
<message>
<source>Open a Copy in the Model Designer…</source>
<translation>コピーをモデルデザイナーで開く…</translation>
</message>
<message>
<source>If only the other height is chosen, this one is the Z of the points. With no height chosen, the fields are recognised by their names, and the log says how.</source>
<translation>もう一方の高さだけを選ぶと、こちらには点の Z 値を使います。どの高さも選ばなければ属性名から判定し、その結果をログに示します。</translation>
</message>
<message>
<source>Geoid height N</source>
<translation>ジオイド高 N</translation>
</message>
<message>
<source>h − H, in place of the two heights.</source>
<translation>2つの高さの代わりに使う h − H です。</translation>
</message>
<message>
<source>Point name</source>
<translation>点名</translation>
</message>
<message>
<source>Standard deviation of each point</source>
<translation>各点の標準偏差</translation>
</message>
<message>
<source>In the unit of the heights. It adds to the noise that all points share.</source>
<translation>単位は高さと同じです。全点に共通のノイズに加わります。</translation>
</message>
<message>
<source>The unit of heights and sigmas whose field names do not give one.</source>
<translation>属性名に単位がない高さと標準偏差の単位です。</translation>
</message>
<message>
<source>Levelled heights (H = h − N)</source>
<translation>標高（H = h − N）</translation>
</message>
<message>
<source>Ellipsoidal heights (h = H + N)</source>
<translation>楕円体高（h = H + N）</translation>
</message>
<message>
<source>Convert to</source>
<translation>変換先</translation>
</message>
<message>
<source>Crop to</source>
<translation>切り出す範囲</translation>
</message>
<message>
<source>Keeps the nodes that cover this area. Their values do not change.</source>
<translation>この範囲を覆う格子点を残します。値は変わりません。</translation>
</message>
<message>
<source>The role of each column in order, such as id,lat,lon,h,H. The roles are id, lat, lon, east, north, h (ellipsoidal), H (levelled), N (geoid), sigma, group, and - to ignore. Leave it empty to go by the header.</source>
<translation>各列の役割を id,lat,lon,h,H のように順に指定します。役割は id、lat、lon、east、north、h（楕円体高）、H（標高）、N（ジオイド高）、sigma、group で、- は無視します。空欄にすると見出しから判定します。</translation>
</message>
<message>
<source>Leave it unset for the file's own CRS, or else latitude and longitude on WGS 84.</source>
<translation>未設定の場合はファイルの CRS、それもなければ WGS 84 の緯度経度とします。</translation>
</message>
<message>
<source>Needed only where the file could be read in two ways.</source>
<translation>ファイルが2通りに読める場合にだけ必要です。</translation>
</message>
<message>
<source>Such as cp1251. UTF-8, UTF-16, Latin-1 and CP932 are recognised without it.</source>
<translation>例：cp1251。UTF-8、UTF-16、Latin-1、CP932 は指定しなくても判定します。</translation>
</message>
<message>
<source>Its name, where the file has several.</source>
<translation>ファイルに複数のレイヤやシートがある場合の名前です。</translation>
</message>
<message>
<source>Plot</source>
<translation>図</translation>
</message>
<message>
<source>Points checked</source>
<translation>検証した点の数</translation>
</message>
<message>
<source>Mean residual (m)</source>
<translation>残差の平均 (m)</translation>
</message>
<message>
<source>Standard deviation of the residuals (m)</source>
<translation>残差の標準偏差 (m)</translation>
</message>
<message>
<source>Largest residual (m)</source>
<translation>残差の最大値 (m)</translation>
</message>
<message>
<source>Smallest residual (m)</source>
<translation>残差の最小値 (m)</translation>
</message>
<message>
<source>Rms of the residuals (m)</source>
<translation>残差の RMS (m)</translation>
</message>
<message>
<source>{name}: count {count}, mean {mean_m}, sd {sd_m}, max {max_m}, min {min_m} cm</source>
<translation>{name}：点数 {count}、平均 {mean_m}、標準偏差 {sd_m}、最大 {max_m}、最小 {min_m} cm</translation>
</message>
<message>
<source>The name of the plot must end in .png. Rename it.</source>
<translation>図の名前の末尾は .png にしてください。</translation>
</message>
<message>
<source>A gravimetric geoid, on the points' ellipsoid. Without one, the points alone count.</source>
<translation>データ点と同じ楕円体に準拠する重力ジオイド・モデルです。指定しなければデータ点だけで構築します。</translation>
</message>
<message>
<source>“empirical” for the paper's recipe, “auto” for the automatic one, or terms as [family:]arc-minutes:metres, such as 26:0.049,47:0.047.</source>
<translation>論文の方法は「empirical」、自動は「auto」です。項を与える場合は 26:0.049,47:0.047 のように [関数形:]分:メートル と書きます。</translation>
</message>
<message>
<source>Width of the distance bins (arc-minutes)</source>
<translation>角距離の区間の幅（分）</translation>
</message>
<message>
<source>Fitting range (arc-minutes)</source>
<translation>当てはめ範囲（分）</translation>
</message>
<message>
<source>Leave it unset to have it chosen from the points.</source>
<translation>未設定の場合はデータ点から決めます。</translation>
</message>
<message>
<source>Outlier limit (m)</source>
<translation>異常値の閾値 (m)</translation>
</message>
<message>
<source>A point with a larger internal residual is left out. Zero keeps every point.</source>
<translation>内部評価の残差がこれを超える点は使いません。0 にするとすべての点を使います。</translation>
</message>
<message>
<source>Points to leave out</source>
<translation>除外する点</translation>
</message>
<message>
<source>Their names, with commas between.</source>
<translation>点名をコンマで区切って指定します。</translation>
</message>
<message>
<source>For the spline and surface.</source>
<translation>スプラインと差分法の曲面で使います。</translation>
</message>
<message>
<source>Length of the tension (km)</source>
<translation>テンションの距離 (km)</translation>
</message>
<message>
<source>By default the spacing of the points; for the surface, the grid's step.</source>
<translation>既定値は点の間隔です。差分法の曲面では格子間隔です。</translation>
</message>
<message>
<source>Covariate rasters</source>
<translation>共変量のラスタ</translation>
</message>
<message>
<source>Rasters that join the trend, an elevation model above all.</source>
<translation>トレンドに加えるラスタで、主に標高モデルです。</translation>
</message>
<message>
<source>The points in each polygon get a bias of their own, and do not bend the rest.</source>
<translation>各ポリゴン内の点には個別のバイアスを求め、ほかの地域の曲面には影響させません。</translation>
</message>
<message>
<source>Grid step (arc-minutes)</source>
<translation>格子間隔（分）</translation>
</message>
<message>
<source>Grid step in longitude, if it differs (arc-minutes)</source>
<translation>経度方向の格子間隔（分。異なる場合）</translation>
</message>
<message>
<source>Area of use, as a distance from the points (km)</source>
<translation>適用範囲とするデータ点からの距離 (km)</translation>
</message>
<message>
<source>Older model for outside the area of use</source>
<translation>適用範囲の外側に使う旧モデル</translation>
</message>
<message>
<source>Of the outer nodes. By default the points and a margin.</source>
<translation>最も外側の格子点の範囲です。既定ではデータ点の範囲に余白を加えます。</translation>
</message>
<message>
<source>By default fine enough that gridding costs under 2 mm.</source>
<translation>既定では、格子化による誤差が 2 mm 未満になる間隔です。</translation>
</message>
<message>
<source>The frame that h was measured in. By default the points' own geodetic CRS.</source>
<translation>h を測った基準系です。既定ではデータ点の測地 CRS です。</translation>
</message>
<message>
<source>A name, or a code such as EPSG:6695.</source>
<translation>名称、または EPSG:6695 のようなコード。</translation>
</message>
<message>
<source>Name of the model</source>
<translation>モデルの名前</translation>
</message>
<message>
<source>Target accuracy (m)</source>
<translation>目標精度 (m)</translation>
</message>
<message>
<source>Cannot write feature {number}: {reason}. Try another output format.</source>
<translation>地物 {number} を書き込めません：{reason}。別の出力形式を試してください。</translation>
</message>
<message>
<source>The field “{name}” is chosen for two things. Give each its own.</source>
<translation>属性「{name}」が2つの用途に選ばれています。別々の属性を指定してください。</translation>
</message>
<message>
<source>The expression {text} gives no true or false. {fault}</source>
<translation>式 {text} の結果が真偽値になりません。{fault}</translation>
</message>
<message>
<source>Write a comparison, such as "type" = 'permanent'.</source>
<translation>"type" = 'permanent' のような比較式を書いてください。</translation>
</message>
<message>
<source>The input's “{old}” is now “{new}”.</source>
<translation>入力の「{old}」は「{new}」に名前を変えました。</translation>
</message>
<message>
<source>The points have no field “{name}”. Mind upper and lower case.</source>
<translation>データ点に属性「{name}」がありません。大文字と小文字の違いに注意してください。</translation>
</message>
<message>
<source>Build…</source>
<translation>構築…</translation>
</message>
<message>
<source>Build a hybrid geoid</source>
<translation>混合ジオイド・モデルを構築</translation>
</message>
<message>
<source>Lookup</source>
<translation>ジオイド高の計算</translation>
</message>
<message>
<source>Look up geoid heights on the map</source>
<translation>地図上でジオイド高を求める</translation>
</message>
<message>
<source>Load Example</source>
<translation>例を読み込む</translation>
</message>
<message>
<source>Load the synthetic example</source>
<translation>合成データの例を読み込む</translation>
</message>
<message>
<source>Show the active raster as shaded relief with contours</source>
<translation>アクティブなラスタを等値線付きの陰影段彩で表示</translation>
</message>
<message>
<source>Style as Geoid Relief</source>
<translation>ジオイドを陰影段彩で表示</translation>
</message>
<message>
<source>Help</source>
<translation>ヘルプ</translation>
</message>
<message>
<source>Select a geoid raster in the Layers panel first.</source>
<translation>先にレイヤパネルでジオイドのラスタを選択してください。</translation>
</message>
<message>
<source>Choosing the grid</source>
<translation>グリッドを決定中</translation>
</message>
<message>
<source>Looking for outliers</source>
<translation>異常値を検出中</translation>
</message>
<message>
<source>Converting the heights</source>
<translation>高さを変換中</translation>
</message>
<message>
<source>Writing the points</source>
<translation>データ点を書き出し中</translation>
</message>
<message>
<source>outside the grid</source>
<translation>グリッドの範囲外</translation>
</message>
<message>
<source>Writing the grid</source>
<translation>グリッドを書き出し中</translation>
</message>
<message>
<source>in a cell of the grid that has an empty node</source>
<translation>値のない格子点をもつセルの中</translation>
</message>
<message>
<source>Writing the report</source>
<translation>レポートを作成中</translation>
</message>
<message>
<source>Fitted</source>
<translation>共分散関数</translation>
</message>
<message>
<source>With noise</source>
<translation>ノイズ込み</translation>
</message>
<message>
<source>Distance (arc-minutes; 1′ is 1.85 km)</source>
<translation>角距離（分。1′ は 1.85 km）</translation>
</message>
<message>
<source>Covariance (cm²)</source>
<translation>共分散 (cm²)</translation>
</message>
<message>
<source>Pairs (bars)</source>
<translation>点の組の数（棒）</translation>
</message>
<message>
<source>Empirical</source>
<translation>経験値</translation>
</message>
<message>
<source>Internal</source>
<translation>内部評価</translation>
</message>
<message>
<source>Chosen</source>
<translation>採用</translation>
</message>
<message>
<source>Oscillates</source>
<translation>振動</translation>
</message>
<message>
<source>Noise (cm)</source>
<translation>ノイズ (cm)</translation>
</message>
<message>
<source>SD of residuals (cm)</source>
<translation>残差の標準偏差 (cm)</translation>
</message>
<message>
<source>Residual (cm)</source>
<translation>残差 (cm)</translation>
</message>
<message>
<source>Normal curve, SD {sd} cm</source>
<translation>正規分布、標準偏差 {sd} cm</translation>
</message>
<message>
<source>{count:,} points: {parts}</source>
<translation>{count:,} 点：{parts}</translation>
</message>
<message>
<source>Observed N</source>
<translation>観測した N</translation>
</message>
<message>
<source>Internal fit</source>
<translation>内部評価</translation>
</message>
<message>
<source>Two-fold A</source>
<translation>2分割 A</translation>
</message>
<message>
<source>Two-fold B</source>
<translation>2分割 B</translation>
</message>
<message>
<source>Grid as written</source>
<translation>出力グリッド</translation>
</message>
<message>
<source>Mean</source>
<translation>平均</translation>
</message>
<message>
<source>SD</source>
<translation>標準偏差</translation>
</message>
<message>
<source>RMS</source>
<translation>RMS</translation>
</message>
<message>
<source>Max</source>
<translation>最大</translation>
</message>
<message>
<source>Min</source>
<translation>最小</translation>
</message>
<message>
<source>Residuals (cm)</source>
<translation>残差 (cm)</translation>
</message>
<message>
<source>Two-fold</source>
<translation>2分割</translation>
</message>
<message>
<source>observed − model at the points that made it, which flatters the model.</source>
<translation>構築に使った点での観測値 − モデル。実際より良く見えます。</translation>
</message>
<message>
<source>each point against a model made without it. Judge by this row.</source>
<translation>各点を、その点を抜いて作ったモデルと比べた結果。精度はこの行で判断します。</translation>
</message>
<message>
<source>half the points against a model made from the other half.</source>
<translation>半数の点を、残りの半数から作ったモデルと比べた結果。</translation>
</message>
<message>
<source>the internal fit once more, read from the geoid file.</source>
<translation>ジオイドのファイルから読んだ値による内部評価。</translation>
</message>
<message>
<source>Internal SD</source>
<translation>内部 SD</translation>
</message>
<message>
<source>LOO SD</source>
<translation>LOOCV SD</translation>
</message>
<message>
<source>Overshoot</source>
<translation>行き過ぎ量</translation>
</message>
<message>
<source>Remark</source>
<translation>備考</translation>
</message>
<message>
<source>chosen</source>
<translation>採用</translation>
</message>
<message>
<source>oscillates</source>
<translation>振動</translation>
</message>
<message>
<source>The largest noise was the best, so the model is the trend alone. Its noise is the scatter about the trend, {noise} cm.</source>
<translation>最大のノイズが最良だったため、トレンドだけのモデルにしました。ノイズはトレンドからのばらつき {noise} cm です。</translation>
</message>
<message>
<source>Offset at the centre</source>
<translation>中心でのオフセット</translation>
</message>
<message>
<source>{slope} ppm, falling towards azimuth {azimuth}°</source>
<translation>{slope} ppm、方位角 {azimuth}° の向きに下る</translation>
</message>
<message>
<source>Slope</source>
<translation>傾き</translation>
</message>
<message>
<source>Rise to the east</source>
<translation>東向きの上り勾配</translation>
</message>
<message>
<source>Rise to the north</source>
<translation>北向きの上り勾配</translation>
</message>
<message>
<source>Smoothing, as noise</source>
<translation>平滑化（ノイズ換算）</translation>
</message>
<message>
<source>Length of the tension</source>
<translation>テンションの距離</translation>
</message>
<message>
<source>Solution</source>
<translation>解法</translation>
</message>
<message>
<source>Overlapping local solves, as the network is large</source>
<translation>観測網が大きいため、重なり合う区域ごとに計算</translation>
</message>
<message>
<source>Length (′)</source>
<translation>相関長 (′)</translation>
</message>
<message>
<source>Length (km)</source>
<translation>相関長 (km)</translation>
</message>
<message>
<source>Sigma (cm)</source>
<translation>シグマ (cm)</translation>
</message>
<message>
<source>Candidate</source>
<translation>候補</translation>
</message>
<message>
<source>Log-likelihood</source>
<translation>対数尤度</translation>
</message>
<message>
<source>Evidence (%)</source>
<translation>支持度 (%)</translation>
</message>
<message>
<source>Each candidate was weighed by how likely it makes the observed differences (restricted likelihood), and paid for any extra term. The first has the most evidence: {share} %.</source>
<translation>各候補を、観測されたジオイド較差の尤もらしさ（制限付き尤度）で評価し、項が多い候補にはペナルティを課しました。先頭の候補の支持度が最も高く、{share} % です。</translation>
</message>
<message>
<source>The model blends the candidates by their evidence, not the first alone.</source>
<translation>モデルには先頭の候補だけでなく、各候補を支持度に応じて混合して使っています。</translation>
</message>
<message>
<source>The error bars agree with the leave-one-out residuals.</source>
<translation>推定誤差は LOOCV の残差と整合しています。</translation>
</message>
<message>
<source>The error bars are too short: trust the leave-one-out figure instead.</source>
<translation>推定誤差が小さすぎます。LOOCV の値で判断してください。</translation>
</message>
<message>
<source>The error bars are too long: trust the leave-one-out figure instead.</source>
<translation>推定誤差が大きすぎます。LOOCV の値で判断してください。</translation>
</message>
<message>
<source>{share} % of {count:,} residuals fall inside the 95 % band, and their rms is {ratio} times the stated error.</source>
<translation>{count:,} 個の残差のうち {share} % が 95 % 区間に入り、その RMS は推定誤差の {ratio} 倍です。</translation>
</message>
<message>
<source>Leave-one-out rms (cm)</source>
<translation>LOOCV の RMS (cm)</translation>
</message>
<message>
<source>Worst miss (cm)</source>
<translation>最大の残差 (cm)</translation>
</message>
<message>
<source>Inside the 95 % band (%)</source>
<translation>95 % 区間内の割合 (%)</translation>
</message>
<message>
<source>Points used</source>
<translation>使用した点の数</translation>
</message>
<message>
<source>Point</source>
<translation>点</translation>
</message>
<message>
<source>Neighbour</source>
<translation>近接点</translation>
</message>
<message>
<source>Distance (m)</source>
<translation>距離 (m)</translation>
</message>
<message>
<source>Disagreement (cm)</source>
<translation>不整合 (cm)</translation>
</message>
<message>
<source>Island</source>
<translation>島</translation>
</message>
<message>
<source>Own offset (cm)</source>
<translation>個別のオフセット (cm)</translation>
</message>
<message>
<source>Covariate</source>
<translation>共変量</translation>
</message>
<message>
<source>m per unit</source>
<translation>単位あたりの m</translation>
</message>
<message>
<source>SD with (cm)</source>
<translation>SD：あり (cm)</translation>
</message>
<message>
<source>Without (cm)</source>
<translation>なし (cm)</translation>
</message>
<message>
<source>Helped</source>
<translation>効果</translation>
</message>
<message>
<source>yes</source>
<translation>あり</translation>
</message>
<message>
<source>no</source>
<translation>なし</translation>
</message>
<message>
<source>Status</source>
<translation>状態</translation>
</message>
<message>
<source>Leave-one-out (cm)</source>
<translation>LOOCV (cm)</translation>
</message>
<message>
<source>Internal (cm)</source>
<translation>内部評価 (cm)</translation>
</message>
<message>
<source>Difference (cm)</source>
<translation>較差 (cm)</translation>
</message>
<message>
<source>N (m)</source>
<translation>N (m)</translation>
</message>
<message>
<source>Reason</source>
<translation>理由</translation>
</message>
<message>
<source>The accuracy of this model is unknown.</source>
<translation>このモデルの精度は不明です。</translation>
</message>
<message>
<source>There are too few points to predict each from the others. Survey more points.</source>
<translation>点が少なすぎて、各点をほかの点から予測できません。観測点を増やしてください。</translation>
</message>
<message>
<source>Expect ±{accuracy} cm at a new point: within the {target} cm target.</source>
<translation>新しい点での期待精度は ±{accuracy} cm で、目標の {target} cm を満たします。</translation>
</message>
<message>
<source>Expect ±{accuracy} cm at a new point: short of the {target} cm target.</source>
<translation>新しい点での期待精度は ±{accuracy} cm で、目標の {target} cm に届きません。</translation>
</message>
<message>
<source>The rms miss when each of {count:,} points is predicted from the rest (leave-one-out, covariance held fixed).</source>
<translation>{count:,} 点のそれぞれを残りの点から予測した残差の RMS です（LOOCV、共分散は固定）。</translation>
</message>
<message>
<source>The rms miss when each of {count:,} points is predicted from the rest (leave-one-out, tension and smoothing held fixed).</source>
<translation>{count:,} 点のそれぞれを残りの点から予測した残差の RMS です（LOOCV、テンションと平滑化は固定）。</translation>
</message>
<message>
<source>It includes survey error, and holds only among the points. The worst miss was {worst} cm.</source>
<translation>測量誤差を含み、データ点に囲まれた範囲でのみ有効です。最大の残差は {worst} cm でした。</translation>
</message>
<message>
<source>With so few points, the figure is itself uncertain by about {share} %.</source>
<translation>点が少ないため、この値自体に約 {share} % の不確かさがあります。</translation>
</message>
<message>
<source>Points left out ({count:,}) do not count.</source>
<translation>除いた点（{count:,} 点）は含みません。</translation>
</message>
<message>
<source>Collocation</source>
<translation>最小自乗コロケーション</translation>
</message>
<message>
<source>Spline in tension</source>
<translation>テンション付きスプライン</translation>
</message>
<message>
<source>Finite-difference surface in tension</source>
<translation>テンション付き曲面（差分法）</translation>
</message>
<message>
<source>Tilted plane</source>
<translation>傾斜平面</translation>
</message>
<message>
<source>Constant offset</source>
<translation>一定のオフセット</translation>
</message>
<message>
<source>Classic (GSIGEO2011)</source>
<translation>従来法（GSIGEO2011）</translation>
</message>
<message>
<source>Gaussian</source>
<translation>ガウス</translation>
</message>
<message>
<source>Markov</source>
<translation>マルコフ</translation>
</message>
<message>
<source>Exponential</source>
<translation>指数</translation>
</message>
<message>
<source>used</source>
<translation>使用</translation>
</message>
<message>
<source>suspect</source>
<translation>要確認</translation>
</message>
<message>
<source>outlier</source>
<translation>異常値</translation>
</message>
<message>
<source>excluded</source>
<translation>手動で除外</translation>
</message>
<message>
<source>skipped</source>
<translation>使用不可</translation>
</message>
<message>
<source>None: the trend alone</source>
<translation>なし：トレンドのみ</translation>
</message>
</context>
</TS>
